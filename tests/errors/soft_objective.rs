use cp::prelude::*;

fn main() {
    let _ = model! {
        var x: 0..=9;
        #[soft(2)]
        minimize x;
    };
}
