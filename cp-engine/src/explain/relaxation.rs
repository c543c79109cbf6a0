//! The cheapest constraints to drop.
//!
//! It gathers cores, and drops a cheapest set that meets them all, until that leaves a solution (Davies and Bacchus,
//! 2011). That is quick when few must go. If it takes many rounds, branch and bound finishes the job.

use std::fmt;
use std::sync::Arc;
use std::time::Instant;

use super::Inquiry;
use super::prover::{Finding, Prover};
use super::report::write_table;
use crate::model::{Error, ErrorKind, Evaluation, Model, Origin, Valuation, any, sum};
use crate::portfolio::{Search, Solution, Status};

/// Constraints to drop, and a solution `S` of the rest.
#[derive(Clone, Debug)]
pub struct Relaxation<S = Solution> {
    dropped: Vec<Origin>,
    places: Vec<usize>,
    price: u64,
    is_cheapest: bool,
    solution: S,
}

impl<S> Relaxation<S> {
    /// The constraints to drop, in the order in which they were stated. There is none if the model has a solution.
    pub fn dropped(&self) -> &[Origin] {
        &self.dropped
    }

    /// Their places in [`Model::origins`].
    pub fn places(&self) -> &[usize] {
        &self.places
    }

    /// Their total price.
    pub fn price(&self) -> u64 {
        self.price
    }

    /// Whether no cheaper set will do. It is false only if a limit was reached, which may be the engine's range.
    pub fn is_cheapest(&self) -> bool {
        self.is_cheapest
    }

    /// A solution of all the other constraints. It takes no account of objectives.
    pub fn solution(&self) -> &S {
        &self.solution
    }

    /// The same, with the solution read as another type.
    #[doc(hidden)]
    pub fn read<T>(self, read: impl FnOnce(&S) -> T) -> Relaxation<T> {
        let Relaxation { dropped, places, price, is_cheapest, solution } = self;
        Relaxation { dropped, places, price, is_cheapest, solution: read(&solution) }
    }
}

impl<S> fmt::Display for Relaxation<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.dropped.len() {
            0 => return write!(f, "There is a solution with nothing dropped."),
            1 => write!(f, "There is a solution without this constraint, at a price of {}:", self.price)?,
            count => write!(f, "There is a solution without these {count} constraints, at a price of {}:", self.price)?,
        }
        write_table(&self.dropped, f)?;
        if self.is_cheapest { Ok(()) } else { write!(f, "\nA limit was reached, so a cheaper set may be enough.") }
    }
}

/// The state of one question. A constraint is known by its number among the suspects.
struct Bargain<'a> {
    inquiry: &'a Inquiry,
    deadline: Option<Instant>,
    suspects: Vec<usize>,
    prices: Vec<u64>,
    cores: Vec<Vec<usize>>,
    /// The values of the cheapest solution so far, the suspects that it violates, and their price.
    best: Option<(Valuation, Vec<usize>, u64)>,
}

impl Inquiry {
    /// The cheapest constraints to drop so that there is a solution, or `None` if the background has none.
    ///
    /// # Errors
    /// If the model or a setting is wrong, the prices add up to over 2^60, or a limit comes first.
    pub fn relaxation(&self) -> Result<Option<Relaxation>, Error> {
        let price = |place: usize| self.price.as_ref().map_or(Some(1), |price| price(self.model.origin(place)));
        let priced = self.suspects()?.into_iter().filter_map(|place| Some((place, price(place)?)));
        let (suspects, prices): (Vec<usize>, Vec<u64>) = priced.unzip();
        if prices.iter().map(|price| u128::from(*price)).sum::<u128>() > crate::MAX_VALUE as u128 {
            return Err(ErrorKind::Overflow.into());
        }
        let mut bargain =
            Bargain { inquiry: self, deadline: self.deadline(), suspects, prices, cores: Vec::new(), best: None };
        let mut ended = bargain.run();
        // The prover takes the engine's range for granted, and a whole search does not.
        if ended.is_ok() && self.model.has_unbounded_variables() && bargain.best.as_ref().is_none_or(|best| best.2 > 0)
        {
            ended = bargain.branch_and_bound(0);
        }
        let Some((values, violated, price)) = bargain.best else { return ended.map(|()| None) };
        let (names, places) =
            (self.model.names(), Vec::from_iter(violated.iter().map(|number| bargain.suspects[*number])));
        let dropped = places.iter().map(|place| names.resolve(self.model.origin(*place))).collect();
        let solution = Solution::of_values(self.model.clone(), values);
        Ok(Some(Relaxation { dropped, places, price, is_cheapest: ended.is_ok(), solution }))
    }
}

impl Bargain<'_> {
    fn run(&mut self) -> Result<(), Error> {
        let singles: Vec<_> = self.suspects.iter().map(|place| vec![*place]).collect();
        let mut prover = Prover::new(
            &self.inquiry.model,
            &self.suspects,
            &singles,
            &self.inquiry.params,
            self.inquiry.budget(self.deadline),
        )?;
        let (mut dropped, mut bound) = (vec![false; singles.len()], 0);
        for _ in 0..self.inquiry.params.relaxation_rounds {
            // Dropping more and more gives new cores, and in the end a solution.
            loop {
                match prover.ask(|number| !dropped[number])? {
                    Finding::Possible(values) => break self.offer(values),
                    Finding::Impossible(mut core) => {
                        prover.shrink(&mut core);
                        let Some(&cheapest) = core.iter().min_by_key(|number| self.prices[**number]) else {
                            return Ok(());
                        };
                        dropped[cheapest] = true;
                        self.cores.push(core);
                    }
                }
            }
            (dropped, bound) = self.cheapest_hitting_set()?;
            if self.best.as_ref().is_some_and(|best| best.2 == bound) {
                return Ok(());
            }
        }
        self.branch_and_bound(bound)
    }

    fn offer(&mut self, values: Valuation) {
        let broken = Evaluation::of(&self.inquiry.model, &values).broken_places();
        let violated: Vec<usize> = broken.filter_map(|place| self.suspects.binary_search(&place).ok()).collect();
        let price = violated.iter().map(|number| self.prices[*number]).sum();
        if self.best.as_ref().is_none_or(|best| price < best.2) {
            self.best = Some((values, violated, price));
        }
    }

    /// A cheapest set with a member of each core, and its price.
    fn cheapest_hitting_set(&self) -> Result<(Vec<bool>, u64), Error> {
        let (mut model, mut drops) = (Model::new(), vec![None; self.suspects.len()]);
        for core in &self.cores {
            let members: Vec<_> =
                core.iter().map(|number| *drops[*number].get_or_insert_with(|| model.bool_var())).collect();
            model.post(any(members));
        }
        model.minimize(sum(drops
            .iter()
            .zip(&self.prices)
            .filter_map(|(drop, price)| Some(drop.as_ref()?.as_int() * price))));
        let mut search = Search::new(Arc::new(model), self.inquiry.options(self.deadline))?;
        let best = std::iter::from_fn(|| search.next_solution()).last();
        let best = best.filter(|_| search.status() == Status::Optimal).ok_or(ErrorKind::Stopped)?;
        let dropped = drops.iter().map(|drop| drop.is_some_and(|drop| best.bool(drop) == Ok(true))).collect();
        Ok((dropped, best.objectives()[0] as u64))
    }

    fn branch_and_bound(&mut self, bound: u64) -> Result<(), Error> {
        let price = |place: usize| self.suspects.binary_search(&place).ok().map(|number| self.prices[number]);
        let mut relaxed = self.inquiry.model.relaxed(price);
        if let Some(best) = &self.best {
            relaxed.demand_better_than(best.2 as i64)?;
        }
        let mut search = Search::new(Arc::new(relaxed), self.inquiry.options(self.deadline))?;
        while let Some(solution) = search.next_solution() {
            self.offer(solution.values);
            if self.best.as_ref().is_some_and(|best| best.2 == bound) {
                return Ok(());
            }
        }
        let fault = if search.stopped_by().is_some() { ErrorKind::Stopped } else { ErrorKind::Overflow };
        if search.is_exhausted() { Ok(()) } else { Err(fault.into()) }
    }
}
