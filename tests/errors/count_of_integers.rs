use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var q: [0..=9; 3];
        count(&q) == 1;
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
