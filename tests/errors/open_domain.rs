use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var x: 0..;
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
