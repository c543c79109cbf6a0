use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var x;
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
