use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var x, y: 0..=9;
        let names = ["ann", "bob"];
        names[x].chars().count() == y;
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
