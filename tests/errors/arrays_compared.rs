use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var a, b: [0..=9; 3];
        a == b;
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
