use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var q: [0..=9; 3];
        let mut large = Vec::new();
        for cell in &q {
            if cell > 5 {
                large.push(cell);
            }
        }
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
