//! The places where a value must be known, each with the reason that the user is given.

use super::Known;

macro_rules! must_be_known {
    ($($name:ident: $message:literal, $note:literal;)*) => {$(
        #[diagnostic::on_unimplemented(message = $message, label = "this holds an unknown", note = $note)]
        pub trait $name<K> {
            type Checked;

            fn known(kind: K, value: Self) -> Self::Checked;
        }

        #[diagnostic::do_not_recommend]
        impl<T> $name<Known> for T {
            type Checked = T;

            fn known(_: Known, value: Self) -> T {
                value
            }
        }
    )*};
}

must_be_known! {
    KnownBound: "the bounds of a range must be known while the model is built",
        "loop over every possible value, and put the body under an `if`: `for i in 0..n {{ if i < x {{ .. }} }}`";
    KnownIndex: "an unknown index can only read a value, not assign to it or call its methods",
        "compute a value for each item, and index those: \
         `let sizes: Vec<_> = items.iter().map(|item| item.size()).collect();`, and then `sizes[x]`";
    KnownShift: "shifts are not supported on unknowns",
        "write `x * 2.pow(k)` for `x << k`, and `x.div_euclid(2.pow(k))` for `x >> k`";
    KnownScrutinee: "`match` cannot choose by an unknown",
        "use `if x == .. {{ .. }} else {{ .. }}`, or index an array: `[a, b, c][x]`";
    KnownFilter: "this method needs a condition that is known while the model is built",
        "an unknown `filter` works right before `.count()`, `.sum()` or `.map(..).sum()`; \
         otherwise map to conditions: `all(xs.iter().map(|x| (x > 0).implies(..)))`";
    Test: "this condition must be known while the model is built",
        "only a plain `if` can have an unknown condition, not `while`, a `match` guard or a chain with `let`";
    Jump: "a condition that leads to `break`, `continue`, `return` or a panic must be known while the model is built",
        "put the constraints that it would skip under `if !condition {{ .. }}` instead";
    Change: "a condition that leads to changing a Rust variable must be known while the model is built",
        "move the condition into the value: `total += if condition {{ amount }} else {{ 0 }};`";
    Choice: "an unknown condition can only choose between numbers, between Booleans, or between sets",
        "choose each integer with an `if` of its own";
}

/// The kind of the receiver of a method that unknowns lack.
#[diagnostic::on_unimplemented(
    message = "this method is not supported on unknowns",
    label = "needs a known value",
    note = "unknown integers have `abs`, `abs_diff`, `pow`, `min`, `max`, `clamp`, `div_euclid` and `rem_euclid`; \
            unknown reals have `abs`, `min`, `max`, `clamp`, the powers and the elementary functions; \
            unknown Booleans have `implies` and `iff`"
)]
pub trait KnownReceiver {
    type Proof;

    fn known(self) -> Self::Proof;
}

#[diagnostic::do_not_recommend]
impl KnownReceiver for Known {
    type Proof = Self;

    fn known(self) -> Self {
        self
    }
}

/// Without a proof the receiver has no type, so rustc does not go on to report a missing method.
pub trait Proof {
    type Of<T: ?Sized>: ?Sized;

    fn vouch<T: ?Sized>(value: &T) -> &Self::Of<T>;
}

impl Proof for Known {
    type Of<T: ?Sized> = T;

    fn vouch<T: ?Sized>(value: &T) -> &T {
        value
    }
}

pub fn receiver<P: Proof, T: ?Sized>(_: P, value: &T) -> &P::Of<T> {
    P::vouch(value)
}
