use cp::prelude::*;

model! {
    fn even(x: IntVar) -> BoolVar {
        x % 2 == 0
    }
}

fn main() {
    let _ = model! { var x: 0..=9; even(x); };
}
