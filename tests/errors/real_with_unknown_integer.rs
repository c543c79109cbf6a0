use cp::prelude::*;

fn main() {
    let _ = model! {
        var r: real(0.0..=9.0); var x: 0..=9;
        r + x <= 3.5;
    };
}
