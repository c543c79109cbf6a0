use cp::prelude::*;

fn main() {
    let _ = model! {
        var r: real(0.0..=9.0);
        r.powi(0.5) <= 2.0;
    };
}
