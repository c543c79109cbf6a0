//! Lifted cover inequalities of knapsack rows (Gu, Nemhauser and Savelsbergh, 1998).
//!
//! A cover is a set of items that do not all fit. Those of its items that are 1 at the point are held there at first.
//! Then each item is lifted exactly, by dynamic programming: the other fractional ones, those held, and the rest.

use super::inequality::{Inequality, Literal, Side, add_product, float};
use super::{Cuts, EXACT_WORK, Family, Point, Structure, TOLERANCE};

pub(crate) fn covers(point: &Point, structure: &Structure, cuts: &mut Cuts) {
    for row in point.rows.iter().take(point.model_rows) {
        if cuts.is_exhausted() {
            return;
        }
        cuts.spend(2 + row.terms.len());
        if row.terms.iter().any(|term| point.is_wide(term.0) || point.is_fractional(term.0)) {
            for inequality in Inequality::sides(row) {
                if let Some(knapsack) = Knapsack::new(point, structure, &inequality, cuts) {
                    knapsack.separate(point, cuts);
                }
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Item {
    literal: Literal,
    weight: i128,
    value: f64,
}

struct Knapsack {
    items: Vec<Item>,
    capacity: i128,
}

impl Knapsack {
    /// The inequality with each other column at a bound. Gives `None` if no cover of it can be violated.
    fn new(point: &Point, structure: &Structure, inequality: &Inequality, cuts: &mut Cuts) -> Option<Knapsack> {
        let mut binaries = Inequality::at_most(inequality.upper);
        cuts.spend(20 + 2 * EXACT_WORK * inequality.terms.len());
        for &(column, coefficient) in &inequality.terms {
            if point.extent(column).is_binary() {
                binaries.terms.push((column, coefficient));
            } else {
                cuts.spend(structure.search_work(column));
                structure
                    .nearest_bound(point, column, Side::least(coefficient))?
                    .0
                    .add_to(&mut binaries, coefficient)?;
            }
        }
        binaries.merge()?;
        let (mut items, mut capacity, mut total) = (Vec::new(), binaries.upper, 0);
        for &(column, coefficient) in &binaries.terms {
            let (literal, weight) = (Literal::raising(column, coefficient), coefficient.abs());
            capacity = add_product(capacity, -1, coefficient.min(0))?;
            // No sum of weights overflows once their total does not.
            total = add_product(total, 1, weight)?;
            items.push(Item { literal, weight, value: literal.value(point.values) });
        }
        // With equal weights, the covers say no more than the row divided by that weight.
        let is_trivial = items.iter().all(|item| item.weight == items[0].weight && capacity % item.weight == 0);
        (!is_trivial && (0..total).contains(&capacity)).then_some(Knapsack { items, capacity })
    }

    fn separate(mut self, point: &Point, cuts: &mut Cuts) {
        let costs: [fn(&Item) -> f64; 2] = [|item| -item.value, |item| (1.0 - item.value) / float(item.weight)];
        for cost in costs {
            cuts.spend(8 * self.items.len());
            self.items.sort_by(|a, b| cost(a).total_cmp(&cost(b)).then(b.weight.cmp(&a.weight)));
            let Some((cover, others)) = self.minimal_cover() else { return };
            let cut = self.lift(point, cover, others, cuts);
            if cuts.offer(point, Family::Cover, cut) {
                return;
            }
        }
    }

    /// A minimal cover among the first items that are positive at the point, and the other items.
    fn minimal_cover(&self) -> Option<(Vec<Item>, Vec<Item>)> {
        let (mut cover, mut others, mut excess) = (Vec::new(), Vec::new(), -self.capacity);
        for &item in &self.items {
            if excess <= 0 && item.value > TOLERANCE {
                excess += item.weight;
                cover.push(item);
            } else {
                others.push(item);
            }
        }
        if excess <= 0 {
            return None;
        }
        cover.sort_by(|a, b| a.value.total_cmp(&b.value));
        others.extend(cover.extract_if(.., |item| {
            let is_spare = item.weight < excess;
            excess -= if is_spare { item.weight } else { 0 };
            is_spare
        }));
        Some((cover, others))
    }

    /// Gives `None` as soon as the result is known not to be violated.
    fn lift(&self, point: &Point, cover: Vec<Item>, mut others: Vec<Item>, cuts: &mut Cuts) -> Option<Inequality> {
        let (mut held, mut free): (Vec<Item>, Vec<Item>) = cover.iter().partition(|it| it.value > 1.0 - TOLERANCE);
        if free.is_empty() {
            free = std::mem::take(&mut held);
        }
        let room = self.capacity - held.iter().map(|item| item.weight).sum::<i128>();
        let most_profit = point.params.cover_most_profit;
        let mut lifting = Lifting { lightest: vec![0], profits: Vec::new(), room, bound: 0, most_profit, work: 0 };
        others.sort_by(|a, b| b.value.total_cmp(&a.value).then(b.weight.cmp(&a.weight)));
        let (early, late): (Vec<Item>, Vec<Item>) =
            others.iter().partition(|item| item.value > TOLERANCE && item.weight <= room);
        let cut = lifting.run(&free, &early, &held, &late);
        cuts.spend(lifting.work + 8 * self.items.len());
        cut
    }
}

/// The inequality `sum of profits <= bound`, which holds for the items so far if they weigh at most `room`.
struct Lifting {
    /// For each profit, the least weight of a set of items with at least that profit.
    lightest: Vec<i128>,
    profits: Vec<(Item, usize)>,
    room: i128,
    bound: usize,
    most_profit: usize,
    work: usize,
}

impl Lifting {
    fn run(&mut self, free: &[Item], early: &[Item], held: &[Item], late: &[Item]) -> Option<Inequality> {
        free.iter().try_for_each(|&item| self.add(item, 1))?;
        self.bound = self.best_profit(self.room)?;
        early.iter().try_for_each(|&item| self.lift_up(item))?;
        let activity: f64 = self.profits.iter().map(|(item, profit)| item.value * *profit as f64).sum();
        if activity <= self.bound as f64 + TOLERANCE && late.iter().all(|item| item.value <= TOLERANCE) {
            return None;
        }
        held.iter().try_for_each(|&item| self.lift_down(item))?;
        for &item in late {
            // The room no longer grows, so no set that fits has a profit beyond the bound.
            self.lightest.truncate(self.bound + 1);
            self.lift_up(item)?;
        }
        let mut cut = Inequality::at_most(self.bound as i128);
        self.profits.iter().try_for_each(|&(item, profit)| cut.add_literal(profit as i128, item.literal))?;
        Some(cut)
    }

    /// Gives `None` if the room is negative.
    fn best_profit(&self, room: i128) -> Option<usize> {
        self.lightest.partition_point(|&weight| weight <= room).checked_sub(1)
    }

    /// Frees an item that was held at 0.
    fn lift_up(&mut self, item: Item) -> Option<()> {
        let profit = self.best_profit(self.room - item.weight).map_or(self.bound + 1, |best| self.bound - best);
        self.add(item, profit)
    }

    /// Frees an item that was held at 1.
    fn lift_down(&mut self, item: Item) -> Option<()> {
        self.room += item.weight;
        let best = self.best_profit(self.room)?.max(self.bound);
        let profit = best - std::mem::replace(&mut self.bound, best);
        self.add(item, profit)
    }

    fn add(&mut self, item: Item, profit: usize) -> Option<()> {
        self.work += 4;
        if profit == 0 {
            return Some(());
        }
        let length = Some(self.lightest.len() + profit).filter(|&length| length <= self.most_profit)?;
        self.lightest.resize(length, i128::MAX);
        for total in (1..length).rev() {
            let with = self.lightest[total.saturating_sub(profit)] + item.weight;
            self.lightest[total] = self.lightest[total].min(with);
        }
        self.work += length / 2;
        self.profits.push((item, profit));
        Some(())
    }
}
