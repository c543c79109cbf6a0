//! [Local search](crate::local_search), from hints, from the relaxation's solution and from the best one.

use super::appetite::Appetite;
use super::{Gain, Loader, Outcome, Shared, Subsolver};
use crate::local_search::{Guess, LocalSearch};
use crate::tree_search::{Find, Limit, Node, Report};

pub(crate) struct Local {
    search: Option<Box<LocalSearch>>,
    is_alone: bool,
    seed: u64,
    appetite: Appetite,
    /// The work of the shared tree search at which it next wants a turn.
    due_at: u64,
    /// How many solutions of the relaxation it has been given.
    guesses: u32,
}

impl Local {
    /// It is to take turns with the search at `top`, and has at least this share.
    pub fn new(top: &Node, least_share: f64, seed: u64) -> Local {
        let due_at = top.params().local_head_start + top.work();
        Local { search: None, is_alone: false, seed, appetite: Appetite::new(least_share), due_at, guesses: 0 }
    }

    /// It is the only subsolver, so its moves count as the nodes of the search.
    pub fn alone(top: &Node, seed: u64) -> Local {
        Local { is_alone: true, ..Local::new(top, 1.0, seed) }
    }

    fn give_up(&self) -> Outcome {
        if self.is_alone { Outcome::Report(Report::Incomplete) } else { Outcome::TurnOver(Gain::Hopeless) }
    }
}

impl Subsolver for Local {
    fn name(&self) -> &'static str {
        "local_search"
    }

    fn start_turn(&mut self, Shared { tree, .. }: &Shared, earned: u64, _: &dyn Loader) -> Option<u64> {
        let (work, turn) = (tree.node.work(), tree.node.params().finder_first_turn);
        let is_due = work >= self.due_at || (self.search.is_none() && tree.has_broken_hints());
        (self.is_alone || is_due).then_some(())?;
        self.due_at = work + 1;
        Some(if self.is_alone || self.search.is_none() { turn.max(earned) } else { earned })
    }

    fn work(&mut self, shared: &mut Shared, left: u64, slice: u64, loader: &dyn Loader) -> Outcome {
        if let Some(limit) = shared.tree.reached_limit().filter(|_| self.is_alone) {
            return Outcome::Report(Report::Limited(limit));
        }
        let search = match &mut self.search {
            Some(search) => search,
            None => {
                let network = match loader.network(shared.tree.node.bytes()) {
                    Ok(Some(network)) => network,
                    Ok(None) => return self.give_up(),
                    Err(limit) if self.is_alone || limit != Limit::Memory => {
                        return Outcome::Report(Report::Limited(limit));
                    }
                    Err(_) => return self.give_up(),
                };
                self.appetite.begin(network.flat.size() as u64, &network.params);
                let hints = loader.hints(&network.flat);
                let search = self.search.insert(Box::new(LocalSearch::new(network, self.seed)));
                (!hints.is_empty()).then(|| search.guess(Guess::Hints(hints)));
                search
            }
        };
        shared.pool.all().first().into_iter().for_each(|(point, costs)| search.offer(point, costs));
        if let Some((point, count)) = shared.relaxed.clone().filter(|it| it.1 > self.guesses) {
            search.guess(Guess::Relaxed(point));
            self.guesses = count;
        }
        if search.is_done() {
            return self.give_up();
        }
        if left == 0 {
            return Outcome::TurnOver(self.appetite.prospect(search.work(), shared));
        }
        let before = search.steps();
        search.run(left.min(slice));
        if self.is_alone {
            shared.tree.node.stats.nodes += search.steps().0 - before.0;
            shared.tree.node.stats.failures += search.steps().1 - before.1;
        }
        search
            .take_runner_up()
            .into_iter()
            .for_each(|other| shared.pool.add(other, search.network().params.pool_solutions));
        match search.take_solution().filter(|(_, costs)| shared.is_improved_by(costs)) {
            Some((point, costs)) => {
                self.appetite.feed(search.work(), &costs, shared);
                Outcome::Found(Find::of_point(&search.network().flat, point, costs))
            }
            None => Outcome::Report(Report::Paused),
        }
    }

    fn own_work(&self) -> u64 {
        self.search.as_ref().map_or(0, |search| search.work())
    }

    fn own_bytes(&self) -> usize {
        self.search.as_ref().map_or(0, |search| search.bytes())
    }
}
