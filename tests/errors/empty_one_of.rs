use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var x: one_of([]);
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
