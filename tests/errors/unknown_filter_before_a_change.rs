use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var q: [0..=9; 3];
        let mut rank = 0_u8;
        sum(q.iter().filter(|cell| cell > 5).map(|_| { rank += 1; rank })) == 3;
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
