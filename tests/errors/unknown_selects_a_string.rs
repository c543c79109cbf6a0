use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var x, y: 0..=9;
        let names = ["ann", "bob"];
        names[x] == "ann" && y > 0;
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
