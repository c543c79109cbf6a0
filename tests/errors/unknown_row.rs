use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var x, y: 0..=9;
        let table = [[1, 2], [3, 4]];
        table[x] == y;
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
