//! What unknown indices select: a number, a Boolean, a set, or a row of these.

use cp_engine::{ErrorKind, IntExpr, Origin};

use super::context::with;
use super::{Handle, Scalar};

/// The unknown indices of a chain, and how many cells each chooses from.
pub struct Selector {
    pub(super) lengths: Vec<usize>,
    pub(super) indices: Vec<IntExpr>,
    pub(super) origin: Origin,
}

impl Selector {
    /// The length of the selected row, which must be known. Without an element, a row could not be undefined.
    fn row_length(&self, lengths: impl Iterator<Item = usize> + Clone) -> usize {
        let (least, most) = (lengths.clone().min().unwrap_or(0), lengths.max().unwrap_or(0));
        let fault = match (least, most) {
            (_, 0) => "an unknown index selects a row, but no row has an element".to_owned(),
            _ if least < most => format!(
                "an unknown index selects a row, so the rows must have one length, not from {least} to {most}: \
                 pad them, or compute a value for each row and index those"
            ),
            _ => return least,
        };
        with(|context| {
            let origin = context.labelled(self.origin.clone());
            context.model.report(ErrorKind::InvalidArgument(fault), &origin);
        });
        most
    }

    fn column<'a, T: Selectable + 'a>(&self, rows: &[Option<&'a [T]>], position: usize) -> T::Selected {
        <T as Selectable>::select(rows.iter().map(|row| row.and_then(|row| row.get(position))).collect(), self)
    }
}

/// A cell that unknown indices can select.
pub trait Selectable<Way = ()> {
    type Selected;

    fn select(cells: Vec<Option<&Self>>, selector: &Selector) -> Self::Selected;
}

/// Has no impl. With a second candidate for every type, rustc checks the bounds of each before it picks one. So a cell
/// of another type is reported once, and causes no further error.
pub trait Decoy {}

#[diagnostic::do_not_recommend]
impl<T, Way: Decoy> Selectable<Way> for T {
    type Selected = ();

    fn select(_: Vec<Option<&T>>, _: &Selector) {}
}

#[diagnostic::do_not_recommend]
impl<T: Scalar> Selectable for T {
    type Selected = T::Unknown;

    fn select(cells: Vec<Option<&T>>, selector: &Selector) -> T::Unknown {
        let numbers = cells.into_iter().map(|cell| cell.map(T::number)).collect();
        Handle::element(&selector.lengths, numbers, selector.indices.clone())
    }
}

macro_rules! rows {
    ($([$($generics:tt)*] $row:ty => $selected:ty, |$length:pat_param, $column:ident| $collect:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: Selectable, $($generics)*> Selectable for $row {
            type Selected = $selected;

            fn select(cells: Vec<Option<&Self>>, selector: &Selector) -> $selected {
                let rows: Vec<_> = cells.into_iter().map(|row| row.map(|row| &row[..])).collect();
                let $length = selector.row_length(rows.iter().flatten().map(|row| row.len()));
                let $column = |position| selector.column(&rows, position);
                $collect
            }
        }
    )*};
}
rows! {
    [const N: usize] [T; N] => [T::Selected; N], |_, column| std::array::from_fn(column);
    [] Vec<T> => Vec<T::Selected>, |length, column| (0..length).map(column).collect();
    [] &Vec<T> => Vec<T::Selected>, |length, column| (0..length).map(column).collect();
    [] &[T] => Vec<T::Selected>, |length, column| (0..length).map(column).collect();
}
