//! Chains of indices and fields, where any index may be unknown.

use std::marker::PhantomData;
use std::ops::Deref;

use cp_engine::{IntExpr, Integer, IntoIntExpr, Origin, sum};

use super::{Keyed, Keying, Kind, Known, Selectable, Selector, Shaped, UnknownInteger, int_var};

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

    pub fn keying<I>(&self, _: &I) -> Keying<T, I> {
        Keying::new(matches!(self.0, Reach::Table(_)))
    }

    pub fn field<U: ?Sized>(self, field: impl Fn(&'a T) -> &'a U) -> Cells<'a, U, K> {
        let reach = match self.0 {
            Reach::One(cell) => Reach::One(field(cell)),
            Reach::Table(table) => table.map(|cell| [cell.map(&field)]),
        };
        Cells(reach, PhantomData)
    }
}

/// An index of kind `K` into a `T`, in a chain of mode `Mode`. `get` holds the user's own indexing.
#[diagnostic::on_unimplemented(
    message = "`{T}` cannot be indexed by an unknown of this sort",
    label = "this, or an index before it, is unknown",
    note = "an unknown index must be an integer, and works on arrays, slices, `Vec`s, and maps whose keys are integers"
)]
pub trait Index<'a, Mode, K, T: ?Sized> {
    type Key;

    fn select<U: ?Sized, Outer>(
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
        impl<'a, $($generics)*> Index<'a, $mode, $kind, T> for I {
            type Key = $key;

            fn select<U: ?Sized, Outer>(_: $mode,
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
    [I: Integer, T: Keyed + ?Sized + 'a] UnknownInteger, Known, T::Key<'a>, |index, reach, get| {
        reach.into_table().map(|row| [cell_at(row, index.to_i128(), &get)])
    };
    [I: Shaped, T: Keyed + ?Sized + 'a] UnknownInteger, UnknownInteger, T::Key<'a>, |index, reach, get| {
        let (mut table, get) = (reach.into_table(), &get);
        let numbers = T::numbers(&table.cells.iter().flatten().copied().collect::<Vec<_>>());
        table.lengths.push(numbers.len());
        table.indices.push(position_among(&numbers, index.shape().into_int_expr()));
        table.map(|row| numbers.iter().map(move |&number| cell_at(row, number, get)))
    };
}

fn cell_at<'a, T: Keyed + ?Sized, U: ?Sized>(
    row: Option<&'a T>,
    number: i128,
    get: &impl Fn(&'a T, T::Key<'a>) -> &'a U,
) -> Option<&'a U> {
    Some(get(row?, row?.key(number)?))
}

/// The position of `index` among the rising `numbers`. It is out of range if `index` is none of them.
fn position_among(numbers: &[i128], index: IntExpr) -> IntExpr {
    let has_gaps = numbers.windows(2).any(|pair| pair[0] + 1 < pair[1]);
    match numbers.first() {
        _ if has_gaps => {
            let index = int_var(index);
            sum(numbers.iter().zip(1_usize..).map(|(number, place)| index.eq(number).as_int() * place)) - 1
        }
        None | Some(0) => index,
        Some(first) => index - first,
    }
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

/// The mode of a chain that reaches a `T`.
#[diagnostic::on_unimplemented(
    message = "an unknown index must lead to a number, a Boolean, a set, or a row of these",
    label = "this leads to `{T}`",
    note = "go on to the value itself each time, as in `items[x].weight`; \
            for a method, collect its result for each item, and index those"
)]
pub trait Readable<'a, T: ?Sized>: Sized {
    type Value: ?Sized;
    /// What is dereferenced to borrow the value. A known one keeps the lifetime that it has in Rust.
    type Borrowed;

    fn read(cells: Cells<'a, T, Self>, origin: Origin) -> Cell<'a, Self::Value>;
    fn borrow_chosen(mode: Self, cells: Cells<'_, T, Self>, origin: Origin) -> Self::Borrowed;
    fn borrow_found(mode: Self, cell: &'a T) -> Self::Borrowed;
}

#[diagnostic::do_not_recommend]
impl<'a, T: ?Sized + 'a> Readable<'a, T> for Known {
    type Value = T;
    type Borrowed = &'a T;

    fn read(cells: Cells<'a, T, Self>, _: Origin) -> Cell<'a, T> {
        Cell::Found(cells.0.into_one())
    }

    fn borrow_chosen(_: Self, _: Cells<'_, T, Self>, _: Origin) -> &'a T {
        unreachable!("known indices choose nothing")
    }

    fn borrow_found(_: Self, cell: &'a T) -> &'a T {
        cell
    }
}

#[diagnostic::do_not_recommend]
impl<'a, T: Selectable> Readable<'a, T> for UnknownInteger {
    type Value = T::Selected;
    type Borrowed = Box<T::Selected>;

    fn read(cells: Cells<'a, T, Self>, origin: Origin) -> Cell<'a, T::Selected> {
        Cell::Chosen(Self::borrow_chosen(Self, cells, origin))
    }

    fn borrow_chosen(_: Self, cells: Cells<'_, T, Self>, origin: Origin) -> Box<T::Selected> {
        let Table { cells, lengths, indices } = cells.0.into_table();
        Box::new(<T as Selectable>::select(cells, &Selector { lengths, indices, origin }))
    }

    fn borrow_found(_: Self, _: &'a T) -> Box<T::Selected> {
        unreachable!("unknown indices find no single cell")
    }
}
