use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var q: [0..=9; 3];
        q[0] = q[1] + 1;
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
