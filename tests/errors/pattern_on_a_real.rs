use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var r: real(0.0..=1.0);
        matches!(r, 0 | 1);
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
