use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var x, y: 0..=9;
        let (n, size) = (1_usize, 2_u32);
        x < y || n == size;
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
