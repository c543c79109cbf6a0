use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var q: [0..=9; 3];
        q.iter().filter(|cell| cell > 5).count() == 2;
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
