//! Chains of indices and fields, where any index may be unknown.

use std::collections::VecDeque;
use std::marker::PhantomData;
use std::ops::Deref;
use std::rc::Rc;
use std::sync::Arc;

use cp_engine::{IntExpr, Integer, IntoIntExpr};

use super::{Handle, Kind, Known, Scalar, Shaped, UnknownInteger};

/// What a chain reaches: one cell while all its indices are known, and otherwise every cell that it could.
pub struct Cells<'a, T: ?Sized, K>(Reach<'a, T>, PhantomData<K>);

enum Reach<'a, T: ?Sized> {
    One(&'a T),
    Table(Box<Table<'a, T>>),
}

struct Table<'a, T: ?Sized> {
    /// Row by row, with `None` past the end of a short row.
    cells: Vec<Option<&'a T>>,
    lengths: Vec<usize>,
    indices: Vec<IntExpr>,
}

impl<'a, T: ?Sized> Reach<'a, T> {
    fn into_table(self) -> Table<'a, T> {
        match self {
            Self::One(cell) => Table { cells: vec![Some(cell)], lengths: Vec::new(), indices: Vec::new() },
            Self::Table(table) => *table,
        }
    }

    fn into_one(self) -> &'a T {
        match self {
            Self::One(cell) => cell,
            Self::Table(_) => unreachable!("only an unknown index makes a table"),
        }
    }
}

impl<'a, T: ?Sized> Table<'a, T> {
    fn map<U: ?Sized, I: IntoIterator<Item = Option<&'a U>>>(self, step: impl Fn(Option<&'a T>) -> I) -> Reach<'a, U> {
        let Self { cells, lengths, indices } = self;
        Reach::Table(Box::new(Table { cells: cells.into_iter().flat_map(step).collect(), lengths, indices }))
    }
}

pub fn cells<T: ?Sized>(base: &T) -> Cells<'_, T, Known> {
    Cells(Reach::One(base), PhantomData)
}

impl<'a, T: ?Sized, K: Kind> Cells<'a, T, K> {
    /// The mode of the chain after an index of kind `I`.
    pub fn join<I: Kind>(&self, _: I) -> K::Or<I> {
        Default::default()
    }

    pub fn field<U: ?Sized>(self, field: impl Fn(&'a T) -> &'a U) -> Cells<'a, U, K> {
        let reach = match self.0 {
            Reach::One(cell) => Reach::One(field(cell)),
            Reach::Table(table) => table.map(|cell| [cell.map(&field)]),
        };
        Cells(reach, PhantomData)
    }
}

/// What an unknown can index.
pub trait Sequence {
    /// Always `usize`. For any other type it is missing, which spares the user a second error about the key.
    type Position: From<usize>;

    fn length(&self) -> usize;
}

macro_rules! sequences {
    ($($sequence:ty),*; $($pointer:ty),*) => {
        $(impl<T> Sequence for $sequence {
            type Position = usize;

            fn length(&self) -> usize {
                self.len()
            }
        })*
        $(impl<T: Sequence + ?Sized> Sequence for $pointer {
            type Position = usize;

            fn length(&self) -> usize {
                T::length(self)
            }
        })*
    };
}
sequences!([T], Vec<T>, VecDeque<T>; &T, &mut T, Box<T>, Rc<T>, Arc<T>);

impl<T, const N: usize> Sequence for [T; N] {
    type Position = usize;

    fn length(&self) -> usize {
        N
    }
}

/// An index of kind `K` into a `T`, in a chain of mode `Mode`. `get` holds the user's own indexing.
#[diagnostic::on_unimplemented(
    message = "`{T}` cannot be indexed by an unknown of this sort",
    label = "this, or an index before it, is unknown",
    note = "an unknown index must be an integer, and works on arrays, slices and `Vec`s"
)]
pub trait Index<Mode, K, T: ?Sized> {
    type Key;

    fn select<'a, U: ?Sized, Outer>(
        mode: Mode,
        kind: K,
        cells: Cells<'a, T, Outer>,
        value: Self,
        get: impl Fn(&'a T, Self::Key) -> &'a U,
    ) -> Cells<'a, U, Mode>;
}

macro_rules! indices {
    ($([$($generics:tt)*] $mode:ty, $kind:ty, $key:ty, |$index:ident, $reach:ident, $get:ident| $select:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Index<$mode, $kind, T> for I {
            type Key = $key;

            fn select<'a, U: ?Sized, Outer>(_: $mode,
                _: $kind,
                cells: Cells<'a, T, Outer>, value: Self,
                $get: impl Fn(&'a T, $key) -> &'a U) -> Cells<'a, U, $mode> {
                let ($index, $reach) = (value, cells.0);
                Cells($select, PhantomData)
            }
        }
    )*};
}
indices! {
    [I, T: ?Sized] Known, Known, I, |index, reach, get| Reach::One(get(reach.into_one(), index));
    [I: Integer, T: Sequence + ?Sized] UnknownInteger, Known, T::Position, |index, reach, get| {
        let position = usize::try_from(index.to_i128()).unwrap_or(usize::MAX);
        reach.into_table().map(|row| [cell_at(row, position, &get)])
    };
    [I: Shaped, T: Sequence + ?Sized] UnknownInteger, UnknownInteger, T::Position, |index, reach, get| {
        let (mut table, get) = (reach.into_table(), &get);
        let length = table.cells.iter().flatten().map(|row| row.length()).max().unwrap_or(0);
        table.lengths.push(length);
        table.indices.push(index.shape().into_int_expr());
        table.map(|row| (0..length).map(move |position| cell_at(row, position, get)))
    };
}

fn cell_at<'a, T: Sequence + ?Sized, U: ?Sized>(
    row: Option<&'a T>,
    position: usize,
    get: &impl Fn(&'a T, T::Position) -> &'a U,
) -> Option<&'a U> {
    row.filter(|row| position < row.length()).map(|row| get(row, position.into()))
}

/// The end of a chain. Dereferencing it keeps the whole expression a place, as indexing is in Rust.
pub enum Cell<'a, T: ?Sized> {
    Found(&'a T),
    Chosen(Box<T>),
}

impl<T: ?Sized> Deref for Cell<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        match self {
            Self::Found(cell) => cell,
            Self::Chosen(cell) => cell,
        }
    }
}

#[diagnostic::on_unimplemented(
    message = "an unknown index must lead to a number or a Boolean",
    label = "this is neither",
    note = "go on to the value itself, as in `table[x][y]` or `items[x].weight`"
)]
pub trait Readable<'a> {
    type Value: ?Sized;

    fn read(self) -> Cell<'a, Self::Value>;
}

#[diagnostic::do_not_recommend]
impl<'a, T: ?Sized> Readable<'a> for Cells<'a, T, Known> {
    type Value = T;

    fn read(self) -> Cell<'a, T> {
        Cell::Found(self.0.into_one())
    }
}

#[diagnostic::do_not_recommend]
impl<'a, T: Scalar> Readable<'a> for Cells<'a, T, UnknownInteger> {
    type Value = T::Unknown;

    fn read(self) -> Cell<'a, T::Unknown> {
        let Table { cells, lengths, indices } = self.0.into_table();
        let numbers = cells.into_iter().map(|cell| cell.map(T::number)).collect();
        Cell::Chosen(Box::new(Handle::element(&lengths, numbers, indices)))
    }
}
