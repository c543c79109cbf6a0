use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var x: [2, 3, 8];
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
