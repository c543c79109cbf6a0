use cp::prelude::*;

fn main() {
    let _ = model! {
        var x: 0..=9;
        x.sqrt() <= 2;
    };
}
