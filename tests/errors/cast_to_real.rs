use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var x, y: 0..=9;
        x as f32 > 0.5;
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
