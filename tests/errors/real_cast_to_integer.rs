use cp::prelude::*;

fn main() {
    let _ = model! {
        var r: real(0.0..=9.0);
        r as i64 == 3;
    };
}
