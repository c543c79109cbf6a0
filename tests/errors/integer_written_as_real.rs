use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var x, y: 0..=9;
        let total: f64 = x + y;
        total > 2.0;
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
