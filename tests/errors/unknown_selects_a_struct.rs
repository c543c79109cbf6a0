use cp::prelude::*;

struct Item {
    weight: u8,
}

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var x, y: 0..=9;
        let items = [Item { weight: 1 }];
        let item = &items[x];
        item.weight == y;
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
