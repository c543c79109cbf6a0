use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var x, y: 0..=9;
        x.clamp(0, y) == 2;
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
