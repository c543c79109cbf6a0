use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var q: [0..=9; 3];
        let mut load = [0; 2];
        load[0] += q[0];
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
