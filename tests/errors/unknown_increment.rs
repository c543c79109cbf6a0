use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var q: [0..=9; 3];
        let mut large = 0;
        for cell in &q {
            if cell > 5 {
                large += 1;
            }
        }
        large == 2;
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
