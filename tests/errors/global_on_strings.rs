use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        all_different(["a", "b"]);
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
