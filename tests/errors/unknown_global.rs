use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var q: [0..=9; 3];
        alldifferent(&q);
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
