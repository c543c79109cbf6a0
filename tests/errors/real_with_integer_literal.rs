use cp::prelude::*;

fn main() {
    let _ = model! {
        var r: real(0.0..=9.0);
        2 * r <= 3.5;
    };
}
