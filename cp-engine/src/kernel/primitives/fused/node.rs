//! The nodes of a fused expression. The tree is a type, so the compiler turns each pass into straight-line code.
//! Only optimised builds force the inlining, which would make debug builds slow to compile.

use std::marker::PhantomData;

use crate::arithmetic::{BinaryOperator, IntRange, Operation, UnaryOperator};
use crate::kernel::primitives::sketches::{self, Operand};
use crate::kernel::propagation::Sketch;
use crate::kernel::store::View;

/// How many repeated subterms one expression can share.
pub const SLOTS: usize = 8;
/// Repeats of any loop in one run. Bounds that creep further go through the engine, which watches the time. It is
/// no parameter, because it is compiled into the passes of each shape.
const FUEL: u32 = 64;

/// What one run knows beyond the ranges in the nodes.
pub struct Run {
    slots: [IntRange; SLOTS],
    /// A repeated subterm narrowed after one of its uses had read it.
    pub(super) stale: bool,
    /// Some values of the leaves make the expression undefined.
    pub(super) partial: bool,
    fuel: u32,
}

impl Run {
    #[inline]
    pub(super) fn new() -> Run {
        Run { slots: [IntRange::ALL; SLOTS], stale: false, partial: false, fuel: FUEL }
    }

    /// Whether a loop may go round again.
    #[inline]
    pub(super) fn repeat(&mut self) -> bool {
        self.fuel = self.fuel.saturating_sub(1);
        self.fuel > 0
    }

    #[inline]
    pub(super) fn is_finished(&self) -> bool {
        self.fuel > 0
    }
}

/// Writes one expression into a sketch.
pub struct Sketcher<'a, 'b> {
    to: &'a mut Sketch<'b>,
    /// Whether the constraint itself says that each subterm is defined.
    is_defined: bool,
    slots: [Option<View>; SLOTS],
}

impl<'a, 'b> Sketcher<'a, 'b> {
    pub(super) fn new(to: &'a mut Sketch<'b>, is_defined: bool) -> Sketcher<'a, 'b> {
        Sketcher { to, is_defined, slots: [None; SLOTS] }
    }

    fn apply(&mut self, operation: Operation, a: Operand, b: Operand) -> Option<View> {
        if !self.is_defined {
            sketches::assume_defined(operation, b.0, self.to)?;
        }
        Some(sketches::apply(operation, a, b, self.to))
    }
}

/// A subterm. Its passes give its new range, or `None` if no value is left.
pub trait Node: Send + 'static {
    /// Whether it is a constant, which there is no point in narrowing.
    const CONSTANT: bool = false;

    /// Makes the node, taking its variables and constants from `leaves`, left to right.
    fn build(leaves: &mut std::slice::Iter<View>) -> Self;
    /// The range after the last pass.
    fn range(&self) -> IntRange;
    /// Computes the range from the leaves.
    fn forward(&mut self, run: &mut Run) -> Option<IntRange>;
    /// Keeps the range within `target`, and narrows the subterms to match. Those that do not tighten are skipped.
    fn narrow(&mut self, target: IntRange, run: &mut Run) -> Option<IntRange>;
    /// Calls `visit` on each variable, left to right.
    fn leaves(&mut self, visit: &mut impl FnMut(&mut Leaf));
    /// The view that stands for it in a sketch, unless it may be undefined.
    fn sketch(&self, to: &mut Sketcher) -> Option<View>;
}

/// A variable.
pub struct Leaf {
    pub(super) view: View,
    pub(super) range: IntRange,
    /// The range at the start of the run.
    pub(super) loaded: IntRange,
}

impl Node for Leaf {
    fn build(leaves: &mut std::slice::Iter<View>) -> Leaf {
        Leaf { view: *leaves.next().expect("a view for each leaf"), range: IntRange::ALL, loaded: IntRange::ALL }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn range(&self) -> IntRange {
        self.range
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn forward(&mut self, _: &mut Run) -> Option<IntRange> {
        Some(self.range)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn narrow(&mut self, target: IntRange, _: &mut Run) -> Option<IntRange> {
        self.range = self.range.meet(target);
        self.range.non_empty()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn leaves(&mut self, visit: &mut impl FnMut(&mut Leaf)) {
        visit(self);
    }

    fn sketch(&self, _: &mut Sketcher) -> Option<View> {
        Some(self.view)
    }
}

/// A constant.
pub struct Fixed(i64);

impl Node for Fixed {
    const CONSTANT: bool = true;

    fn build(leaves: &mut std::slice::Iter<View>) -> Fixed {
        Fixed(Leaf::build(leaves).view.offset)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn range(&self) -> IntRange {
        IntRange::point(self.0)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn forward(&mut self, _: &mut Run) -> Option<IntRange> {
        Some(self.range())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn narrow(&mut self, target: IntRange, _: &mut Run) -> Option<IntRange> {
        target.contains(self.0).then(|| self.range())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn leaves(&mut self, _: &mut impl FnMut(&mut Leaf)) {}

    fn sketch(&self, _: &mut Sketcher) -> Option<View> {
        Some(View::constant(self.0))
    }
}

/// The operator `O` on `A`.
pub struct Unary<O, A> {
    operand: A,
    range: IntRange,
    operator: PhantomData<O>,
}

impl<O: UnaryOperator, A: Node> Node for Unary<O, A> {
    fn build(leaves: &mut std::slice::Iter<View>) -> Self {
        Unary { operand: A::build(leaves), range: IntRange::ALL, operator: PhantomData }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn range(&self) -> IntRange {
        self.range
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn forward(&mut self, run: &mut Run) -> Option<IntRange> {
        self.range = O::forward(self.operand.forward(run)?);
        Some(self.range)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn narrow(&mut self, target: IntRange, run: &mut Run) -> Option<IntRange> {
        let z = self.range.meet(target);
        if z != self.range {
            let a = self.operand.narrow(O::backward(z.non_empty()?, self.operand.range()), run)?;
            self.range = z.meet(O::forward(a)).non_empty()?;
        }
        Some(self.range)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn leaves(&mut self, visit: &mut impl FnMut(&mut Leaf)) {
        self.operand.leaves(visit);
    }

    fn sketch(&self, to: &mut Sketcher) -> Option<View> {
        let a = (self.operand.sketch(to)?, self.operand.range());
        to.apply(O::OPERATION, a, a)
    }
}

/// The operator `O` on `A` and `B`.
pub struct Binary<O, A, B> {
    left: A,
    right: B,
    range: IntRange,
    operator: PhantomData<O>,
}

impl<O: BinaryOperator, A: Node, B: Node> Binary<O, A, B> {
    /// Keeps the right operand within `target`, and its ends at values where the operator is defined.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn narrow_right(&mut self, target: IntRange, run: &mut Run) -> Option<IntRange> {
        let mut b = self.right.narrow(target, run)?;
        while O::defined(b).0 != b {
            b = self.right.narrow(O::defined(b).0, run)?;
        }
        Some(b)
    }
}

impl<O: BinaryOperator, A: Node, B: Node> Node for Binary<O, A, B> {
    fn build(leaves: &mut std::slice::Iter<View>) -> Self {
        Binary { left: A::build(leaves), right: B::build(leaves), range: IntRange::ALL, operator: PhantomData }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn range(&self) -> IntRange {
        self.range
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn forward(&mut self, run: &mut Run) -> Option<IntRange> {
        let (a, mut b) = (self.left.forward(run)?, self.right.forward(run)?);
        if O::defined(b).1 {
            run.partial = true;
            b = self.narrow_right(b, run)?;
        }
        self.range = O::forward(a, b);
        Some(self.range)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn narrow(&mut self, target: IntRange, run: &mut Run) -> Option<IntRange> {
        let mut z = self.range.meet(target);
        if z == self.range {
            return Some(z);
        }
        z.non_empty()?;
        let (mut a, mut b) = (self.left.range(), self.right.range());
        loop {
            let before = b;
            let mut as_asked = O::ONE_PASS || A::CONSTANT || B::CONSTANT;
            if !A::CONSTANT {
                let asked = O::left(z, a, b).meet(a);
                a = self.left.narrow(asked, run)?;
                as_asked &= a == asked;
            }
            if !B::CONSTANT {
                let asked = O::right(z, a, b).meet(b);
                b = self.narrow_right(asked, run)?;
                as_asked &= b == asked;
            }
            z = z.meet(O::forward(a, b)).non_empty()?;
            if b == before || as_asked || !run.repeat() {
                self.range = z;
                return Some(z);
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn leaves(&mut self, visit: &mut impl FnMut(&mut Leaf)) {
        self.left.leaves(visit);
        self.right.leaves(visit);
    }

    fn sketch(&self, to: &mut Sketcher) -> Option<View> {
        let (a, b) = (self.left.sketch(to)?, self.right.sketch(to)?);
        to.apply(O::OPERATION, (a, self.left.range()), (b, self.right.range()))
    }
}

/// The first use of a repeated subterm, which computes it into slot `K`.
pub struct Computed<const K: usize, A>(A);

impl<const K: usize, A: Node> Node for Computed<K, A> {
    fn build(leaves: &mut std::slice::Iter<View>) -> Self {
        Computed(A::build(leaves))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn range(&self) -> IntRange {
        self.0.range()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn forward(&mut self, run: &mut Run) -> Option<IntRange> {
        self.0.forward(run)?;
        run.slots[K] = self.0.narrow(run.slots[K], run)?;
        Some(run.slots[K])
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn narrow(&mut self, target: IntRange, run: &mut Run) -> Option<IntRange> {
        let range = self.0.narrow(target.meet(run.slots[K]), run)?;
        run.stale |= range != run.slots[K];
        run.slots[K] = range;
        Some(range)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn leaves(&mut self, visit: &mut impl FnMut(&mut Leaf)) {
        self.0.leaves(visit);
    }

    fn sketch(&self, to: &mut Sketcher) -> Option<View> {
        to.slots[K] = self.0.sketch(to);
        to.slots[K]
    }
}

/// A later use of the subterm in slot `K`.
pub struct Recalled<const K: usize>(IntRange);

impl<const K: usize> Node for Recalled<K> {
    fn build(_: &mut std::slice::Iter<View>) -> Self {
        Recalled(IntRange::ALL)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn range(&self) -> IntRange {
        self.0
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn forward(&mut self, run: &mut Run) -> Option<IntRange> {
        self.0 = run.slots[K];
        Some(self.0)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn narrow(&mut self, target: IntRange, run: &mut Run) -> Option<IntRange> {
        self.0 = run.slots[K].meet(target);
        run.stale |= self.0 != run.slots[K];
        run.slots[K] = self.0;
        self.0.non_empty()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn leaves(&mut self, _: &mut impl FnMut(&mut Leaf)) {}

    fn sketch(&self, to: &mut Sketcher) -> Option<View> {
        to.slots[K]
    }
}
