use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var x, y: 0..=9;
        for i in 0..x {
            y != i;
        }
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
