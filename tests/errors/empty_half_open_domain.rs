use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var x: 5..5;
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
