use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var b: bool;
        b == 1;
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
