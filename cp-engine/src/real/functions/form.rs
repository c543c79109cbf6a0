//! Real expressions as types. The compiler turns each into a [`Kernel`]: straight-line code for its range, its
//! backward projection and its gradient. Only optimised builds force the inlining.

use std::marker::PhantomData;

use super::operators::{BinaryOperator, Exact, Regularity, UnaryOperator};
use crate::real::interval::Interval;

/// The memory of one function, as one of its steps sees it.
pub struct Frame<'a> {
    pub(super) slots: &'a mut [Interval],
    /// The slot of each operand.
    pub(super) operands: &'a [u32],
    /// For the gradient: the slopes of the whole function along each slot.
    pub(super) slopes: &'a mut [Interval],
    /// A forward pass lowers this. A backward pass reads that of the whole function.
    pub(super) regularity: Regularity,
}

impl Frame<'_> {
    #[inline(always)]
    pub(super) fn operand(&self, operand: usize) -> Interval {
        self.slots[self.operands[operand] as usize]
    }

    #[inline(always)]
    pub(super) fn narrow(&mut self, operand: usize, target: Interval) -> Option<()> {
        let slot = &mut self.slots[self.operands[operand] as usize];
        *slot = slot.meet(target).non_empty()?;
        Some(())
    }

    #[inline]
    pub(super) fn add_slope(&mut self, operand: usize, slope: Interval) {
        let total = &mut self.slopes[self.operands[operand] as usize];
        *total = *total + slope;
    }

    /// What is left of `value` within `target`, unless that says nothing new about its operands.
    #[inline(always)]
    pub(super) fn tightened(&self, value: Interval, target: Interval) -> Option<Interval> {
        (!value.is_subset(target) || self.regularity == Regularity::Partial).then(|| value.meet(target))
    }
}

/// Where a subterm's operands and own slots start.
#[derive(Clone, Copy)]
pub struct Place {
    pub(super) operand: usize,
    pub(super) slot: usize,
}

impl Place {
    #[inline(always)]
    fn skip(self, operands: usize, slots: usize) -> Place {
        Place { operand: self.operand + operands, slot: self.slot + slots }
    }
}

/// The operators of a [`Form`], for exact arithmetic. One that has no exact form is `None`.
#[derive(Debug)]
#[allow(missing_docs)]
pub enum Tree {
    Leaf,
    Unary(Option<Exact>, &'static Tree),
    Binary(Option<Exact>, &'static Tree, &'static Tree),
}

impl Tree {
    /// Whether each operator has an exact form.
    pub(crate) fn is_exact(&self) -> bool {
        match self {
            Tree::Leaf => true,
            Tree::Unary(operator, a) => operator.is_some() && a.is_exact(),
            Tree::Binary(operator, a, b) => operator.is_some() && a.is_exact() && b.is_exact(),
        }
    }

    /// Combines the `operands`, given from left to right, by `apply`.
    pub(crate) fn fold<T>(
        &self,
        operands: &mut impl Iterator<Item = T>,
        apply: &mut impl FnMut(Exact, T, Option<T>) -> Option<T>,
    ) -> Option<T> {
        let (operator, a, b) = match self {
            Tree::Leaf => return operands.next(),
            Tree::Unary(operator, a) => (operator, a.fold(operands, apply)?, None),
            Tree::Binary(operator, a, b) => (operator, a.fold(operands, apply)?, Some(b.fold(operands, apply)?)),
        };
        apply((*operator)?, a, b)
    }
}

/// A subterm.
pub trait Form: 'static {
    /// The same as data.
    const TREE: &'static Tree;
    /// How many operands it reads.
    const OPERANDS: usize;
    /// How many slots it and its subterms own.
    const SLOTS: usize;
    /// Whether it has no unknown.
    const CONSTANT: bool;

    /// Its range after the last forward pass.
    fn value(frame: &Frame, at: Place) -> Interval;
    /// Computes its range.
    fn forward(frame: &mut Frame, at: Place) -> Interval;
    /// Narrows the operands to keep it within `target`. It is `None` if no value is left.
    fn backward(frame: &mut Frame, at: Place, target: Interval) -> Option<()>;
    /// Adds to the slope along each operand, given the `slope` along itself.
    fn gradient(frame: &mut Frame, at: Place, slope: Interval);
}

/// An operand.
pub struct Leaf<const CONSTANT: bool>;

impl<const CONSTANT: bool> Form for Leaf<CONSTANT> {
    const TREE: &'static Tree = &Tree::Leaf;
    const OPERANDS: usize = 1;
    const SLOTS: usize = 0;
    const CONSTANT: bool = CONSTANT;

    #[inline(always)]
    fn value(frame: &Frame, at: Place) -> Interval {
        frame.operand(at.operand)
    }

    #[inline(always)]
    fn forward(frame: &mut Frame, at: Place) -> Interval {
        frame.operand(at.operand)
    }

    #[inline(always)]
    fn backward(frame: &mut Frame, at: Place, target: Interval) -> Option<()> {
        frame.narrow(at.operand, target)
    }

    #[inline(always)]
    fn gradient(frame: &mut Frame, at: Place, slope: Interval) {
        frame.add_slope(at.operand, slope);
    }
}

/// The operator `O` on `A`. Its slots are its range, and the operand that gave it.
pub struct Unary<O, A>(PhantomData<(O, A)>);

impl<O: UnaryOperator, A: Form> Form for Unary<O, A> {
    const TREE: &'static Tree = &Tree::Unary(O::EXACT, A::TREE);
    const OPERANDS: usize = A::OPERANDS;
    const SLOTS: usize = 2 + A::SLOTS;
    const CONSTANT: bool = A::CONSTANT;

    #[inline(always)]
    fn value(frame: &Frame, at: Place) -> Interval {
        frame.slots[at.slot]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn forward(frame: &mut Frame, at: Place) -> Interval {
        let a = A::forward(frame, at.skip(0, 2));
        if !O::COSTLY || std::mem::replace(&mut frame.slots[at.slot + 1], a) != a {
            frame.slots[at.slot] = O::forward(a);
        }
        let z = frame.slots[at.slot];
        frame.regularity = frame.regularity.min(O::regularity(z, a));
        z
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn backward(frame: &mut Frame, at: Place, target: Interval) -> Option<()> {
        let Some(z) = frame.tightened(Self::value(frame, at), target) else { return Some(()) };
        let inner = at.skip(0, 2);
        A::backward(frame, inner, O::backward(z.non_empty()?, A::value(frame, inner)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn gradient(frame: &mut Frame, at: Place, slope: Interval) {
        let inner = at.skip(0, 2);
        A::gradient(frame, inner, chain(slope, O::slope(Self::value(frame, at), A::value(frame, inner))));
    }
}

/// The chain rule. A slope comes out empty at a lone point where it is infinite.
#[inline(always)]
fn chain(outer: Interval, inner: Interval) -> Interval {
    match inner {
        Interval::ONE => outer,
        _ if inner == -Interval::ONE => -outer,
        _ => outer * inner.non_empty().unwrap_or(Interval::ENTIRE),
    }
}

/// The operator `O` on `A` and `B`.
pub struct Binary<O, A, B>(PhantomData<(O, A, B)>);

impl<O, A: Form, B> Binary<O, A, B> {
    #[inline(always)]
    fn sides(at: Place) -> (Place, Place) {
        (at.skip(0, 1), at.skip(A::OPERANDS, 1 + A::SLOTS))
    }
}

impl<O: BinaryOperator, A: Form, B: Form> Form for Binary<O, A, B> {
    const TREE: &'static Tree = &Tree::Binary(O::EXACT, A::TREE, B::TREE);
    const OPERANDS: usize = A::OPERANDS + B::OPERANDS;
    const SLOTS: usize = 1 + A::SLOTS + B::SLOTS;
    const CONSTANT: bool = A::CONSTANT && B::CONSTANT;

    #[inline(always)]
    fn value(frame: &Frame, at: Place) -> Interval {
        frame.slots[at.slot]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn forward(frame: &mut Frame, at: Place) -> Interval {
        let (left, right) = Self::sides(at);
        let (a, b) = (A::forward(frame, left), B::forward(frame, right));
        if !Self::CONSTANT || frame.slots[at.slot].is_empty() {
            frame.slots[at.slot] = O::forward(a, b);
        }
        frame.regularity = frame.regularity.min(O::regularity(a, b));
        frame.slots[at.slot]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn backward(frame: &mut Frame, at: Place, target: Interval) -> Option<()> {
        let Some(z) = frame.tightened(Self::value(frame, at), target) else { return Some(()) };
        let (z, (left, right)) = (z.non_empty()?, Self::sides(at));
        let (mut a, b) = (A::value(frame, left), B::value(frame, right));
        if !A::CONSTANT {
            a = O::left(z, a, b).meet(a);
            A::backward(frame, left, a)?;
        }
        if !B::CONSTANT {
            B::backward(frame, right, O::right(z, a, b))?;
        }
        Some(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn gradient(frame: &mut Frame, at: Place, slope: Interval) {
        let (z, (left, right)) = (Self::value(frame, at), Self::sides(at));
        let (a, b) = (A::value(frame, left), B::value(frame, right));
        if !A::CONSTANT {
            A::gradient(frame, left, chain(slope, O::left_slope(z, a, b)));
        }
        if !B::CONSTANT {
            B::gradient(frame, right, chain(slope, O::right_slope(z, a, b)));
        }
    }
}

/// The code that was generated for one [`Form`].
#[derive(Debug)]
pub struct Kernel {
    pub(crate) tree: &'static Tree,
    pub(super) slots: usize,
    pub(super) forward: fn(&mut Frame, usize) -> Interval,
    pub(super) backward: fn(&mut Frame, usize, Interval) -> Option<()>,
    pub(super) gradient: fn(&mut Frame, usize, Interval),
}

impl Kernel {
    /// The code for `F`. Each function takes the first slot that `F` owns.
    pub const fn of<F: Form>() -> &'static Kernel {
        const {
            &Kernel {
                tree: F::TREE,
                slots: F::SLOTS,
                forward: |frame, slot| F::forward(frame, Place { operand: 0, slot }),
                backward: |frame, slot, target| F::backward(frame, Place { operand: 0, slot }, target),
                gradient: |frame, slot, slope| F::gradient(frame, Place { operand: 0, slot }, slope),
            }
        }
    }
}
