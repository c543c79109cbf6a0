use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var q: [0..=9; 3];
        all_different(q.iter().filter(|cell| cell > 5));
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
