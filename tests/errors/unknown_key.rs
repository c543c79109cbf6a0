use cp::prelude::*;

fn main() -> Result<(), cp::Error> {
    let problem = model! {
        var x, y: 0..=9;
        let price = std::collections::HashMap::from([("tea", 5)]);
        price[x] == y;
    }?;
    println!("{:?}", problem.solve().solution());
    Ok(())
}
