use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var x, y: 0..=9;
        var z: 0..=x + 1;
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
