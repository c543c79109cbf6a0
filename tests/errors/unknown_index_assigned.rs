use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var x, y: 0..=9;
        let mut seen = [false; 10];
        seen[x] = true;
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
