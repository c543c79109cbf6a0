use cp::prelude::*;

fn main() {
    let _ = model! {
        var r: real(0..=9);
        r <= 3.5;
    };
}
