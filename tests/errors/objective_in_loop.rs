use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var q: [0..=9; 3];
        for cell in &q {
            minimize cell;
        }
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
