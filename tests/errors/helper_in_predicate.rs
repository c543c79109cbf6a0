use cp::prelude::*;

model! {
    #[predicate]
    fn even(x: IntVar) {
        var half: 0..=9;
        x == 2 * half;
    }
}

fn main() {
    let _ = model! { var x: 0..=9; even(x); };
}
