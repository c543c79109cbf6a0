//! `let total: u64 = ..;`, where the value may be unknown.

use cp_engine::{IntVar, RealVar};

use super::{Known, UnknownInteger, UnknownReal};

/// The kind of a value that is written to have the type `T`. An unknown keeps its own type, as it does under `as`.
#[diagnostic::on_unimplemented(
    message = "this unknown is not the sort of number that `{T}` is",
    label = "does not fit the type that is written",
    note = "an integer counts as a real after `as f64`"
)]
pub trait Annotated<T> {
    type Value;
    /// The same type. Where the impl is missing it has none, which spares the user further errors.
    type Checked;

    fn annotate(kind: Self, value: Self::Value) -> Self::Checked;
}

macro_rules! annotations {
    ($([$($generics:tt)*] $kind:ty, $written:ty => $value:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Annotated<$written> for $kind {
            type Value = $value;
            type Checked = $value;

            fn annotate(_: Self, value: $value) -> $value {
                value
            }
        }
    )*};
}
annotations! {
    [T] Known, T => T;
    [] UnknownReal, f64 => RealVar;
}

/// One blanket impl would be picked for `f64` too, and its result would cause further errors.
macro_rules! integer_annotations {
    ($($integer:ty),*) => {
        annotations! { $([] UnknownInteger, $integer => IntVar;)* }
    };
}
integer_annotations!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
