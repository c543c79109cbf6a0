use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var x, y: 0..=9;
        match x {
            0 => y > 0,
            _ => y == 0,
        }
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
