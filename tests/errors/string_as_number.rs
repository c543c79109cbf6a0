use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var x, y: 0..=9;
        x + "1" == y;
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
