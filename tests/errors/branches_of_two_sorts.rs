use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var x, y: 0..=9;
        y == if x > 0 { x } else { false };
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
