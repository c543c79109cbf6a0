use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var q: [0..=9; 3];
        let mut limits = [1, 2];
        for cell in &q {
            if cell > 5 {
                for limit in limits.iter_mut() {
                    *limit += 1;
                }
            }
        }
        sum(&q) <= limits[0];
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
