use cp::prelude::*;

model! {
    fn pair(n: u8) -> Pair {
        var x, y: 0..=n;
        x < y < n;
    }
}

fn main() {
    let best: Option<Pair> = pair(3).unwrap().solve().into_solution();
    println!("{:?}", best.map(|pair| pair.x + pair.y));
}
