use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var x, y: 0..=9;
        let name = if x > y { "x" } else { "y" };
        name == "x";
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
