use cp::prelude::*;

fn main() {
    let _ = model! {
        var r: 0.0..=9.0;
        r <= 3.5;
    };
}
