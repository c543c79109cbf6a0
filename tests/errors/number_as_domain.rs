use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        let n = 8;
        var x: n;
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
