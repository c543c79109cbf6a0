use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var x, y: 0..=9;
        let limit = String::from("5");
        x <= limit;
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
