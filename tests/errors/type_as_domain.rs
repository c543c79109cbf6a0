use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var x: i64;
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
