//! Repairs a rounded point by moving a column or two at a time, with weights that grow on the rows that stay violated
//! (Morris, 1993). Where the cost is flat, as in packing, the simplex has no way to tell a good rounding from a bad one.

use rand::RngExt;
use rand::rngs::SmallRng;

use super::lp::Lp;
use super::row::{Column, Extent, Row};

/// The most columns of a row, and the most members of a choice, that one step compares.
const SAMPLES: usize = 32;
const TOLERANCE: f64 = 1e-9;

struct Weighted {
    terms: Vec<(Column, i64)>,
    lower: f64,
    upper: f64,
    activity: f64,
    weight: f64,
    /// What the weight grows by: about one over a coefficient.
    unit: f64,
    is_listed: bool,
}

impl Weighted {
    /// By how much the activity must change.
    fn need(&self) -> f64 {
        self.activity.clamp(self.lower, self.upper.max(self.lower)) - self.activity
    }
}

/// A step for one column, and for another if the two are members of one choice.
type Step = [(Column, i64); 2];

pub(super) struct Repair {
    /// The last is the objective.
    rows: Vec<Weighted>,
    /// By column: its rows with their coefficients, its choice if it is in one, and its value.
    uses: Vec<Vec<(usize, f64)>>,
    choice_of: Vec<Option<usize>>,
    values: Vec<i64>,
    /// The members of each exactly-one that is kept true, and the one that is on.
    choices: Vec<(Vec<Column>, Column)>,
    /// It has every row that is violated.
    listed: Vec<usize>,
    pub work: u64,
}

impl Repair {
    /// It starts from the solution of `lp`, rounded. It is `None` unless every column is whole.
    pub fn new(lp: &Lp) -> Option<Repair> {
        let rounded = |(extent, value): (&Extent, &f64)| {
            extent.is_integral.then_some(())?;
            Some((value.round() as i64).clamp(extent.lower?, extent.upper?))
        };
        let values: Vec<i64> = lp.root.iter().zip(&lp.values).map(rounded).collect::<Option<_>>()?;
        let (uses, choice_of) = (vec![Vec::new(); values.len()], vec![None; values.len()]);
        let mut repair =
            Repair { rows: Vec::new(), uses, choice_of, values, choices: Vec::new(), listed: Vec::new(), work: 0 };
        let others: Vec<&Row> = lp.pool.model_rows().filter(|row| repair.add_choice(row, lp).is_none()).collect();
        others.into_iter().for_each(|row| repair.add_row(row));
        repair.add_row(&Row { terms: lp.objective.terms.clone(), lower: None, upper: None });
        Some(repair)
    }

    fn add_choice(&mut self, row: &Row, lp: &Lp) -> Option<()> {
        let is_free = |&(column, a): &(Column, i64)| {
            let Extent { lower, upper, .. } = lp.root[column.index()];
            a == 1 && lower >= Some(0) && upper <= Some(1) && self.choice_of[column.index()].is_none()
        };
        (row.lower == Some(1) && row.upper == Some(1) && row.terms.iter().all(is_free)).then_some(())?;
        let members: Vec<Column> = row.terms.iter().map(|term| term.0).collect();
        let on = members.iter().copied().max_by(|a, b| lp.values[a.index()].total_cmp(&lp.values[b.index()]))?;
        for member in &members {
            (self.choice_of[member.index()], self.values[member.index()]) =
                (Some(self.choices.len()), (*member == on).into());
        }
        self.choices.push((members, on));
        Some(())
    }

    fn add_row(&mut self, row: &Row) {
        row.terms.iter().for_each(|&(column, a)| self.uses[column.index()].push((self.rows.len(), a as f64)));
        let activity = row.terms.iter().map(|&(column, a)| a as f64 * self.values[column.index()] as f64).sum();
        let unit = (row.terms.len() as f64).sqrt().max(1.0) / row.norm().max(1.0);
        let (lower, upper) =
            (row.lower.map_or(f64::NEG_INFINITY, |it| it as f64), row.upper.map_or(f64::INFINITY, |it| it as f64));
        self.listed.push(self.rows.len());
        self.work += 8 * row.terms.len() as u64;
        self.rows.push(Weighted {
            terms: row.terms.clone(),
            lower,
            upper,
            activity,
            weight: unit,
            unit,
            is_listed: true,
        });
    }

    /// Goes on for this much `work`, towards a point whose objective is at most `most`. Gives it, if it gets there.
    pub fn run(&mut self, most: f64, extents: &[Extent], work: u64, rng: &mut SmallRng) -> Option<Vec<f64>> {
        let (objective, end) = (self.rows.len() - 1, self.work + work);
        self.rows[objective].upper = most;
        self.list(objective);
        while self.work < end {
            if self.listed.is_empty() {
                return Some(self.values.iter().map(|value| *value as f64).collect());
            }
            let at = rng.random_range(0..self.listed.len());
            let place = self.listed[at];
            self.work += 8;
            if self.rows[place].need() == 0.0 {
                self.rows[self.listed.swap_remove(at)].is_listed = false;
                continue;
            }
            let steps = self.steps(place, extents, rng);
            let best = steps.iter().map(|step| (self.loss(*step), *step)).min_by(|a, b| a.0.total_cmp(&b.0));
            if let Some((_, step)) = best.filter(|best| best.0 < -TOLERANCE) {
                self.take(step);
            } else if steps.is_empty() || !self.exchange(steps[rng.random_range(0..steps.len())], extents, rng) {
                self.rows[place].weight += self.rows[place].unit;
            }
        }
        None
    }

    /// Takes `step` and then the best one for a row that it breaks, if the two together are a gain. That swaps two items.
    fn exchange(&mut self, step: Step, extents: &[Extent], rng: &mut SmallRng) -> bool {
        let (loss, [(first, change), (second, other_change)]) = (self.loss(step), step);
        self.take(step);
        let broken = self.uses[first.index()].iter().map(|it| it.0).find(|place| self.rows[*place].need() != 0.0);
        let mut steps = broken.map_or(Vec::new(), |place| self.steps(place, extents, rng));
        steps.retain(|next| next[1].0 != first);
        let best = steps.into_iter().map(|next| (self.loss(next), next)).min_by(|a, b| a.0.total_cmp(&b.0));
        let next = best.filter(|best| loss + best.0 < -TOLERANCE).map(|best| best.1);
        self.take(next.unwrap_or([(second, -other_change), (first, -change)]));
        next.is_some()
    }

    /// Some steps that bring a row nearer to holding.
    fn steps(&mut self, place: usize, extents: &[Extent], rng: &mut SmallRng) -> Vec<Step> {
        let (row, mut steps) = (&self.rows[place], Vec::new());
        let (need, first) = (row.need(), rng.random_range(0..row.terms.len().max(1)));
        let room = |column: Column, step: i64| {
            let (value, extent) = (self.values[column.index()], extents[column.index()]);
            let target = value.saturating_add(step).clamp(extent.lower.unwrap_or(value), extent.upper.unwrap_or(value));
            Some(target - value).filter(|room| room.signum() == step.signum() && *room != 0)
        };
        let movable = row.terms[first..].iter().chain(&row.terms[..first]).filter_map(|&(column, a)| {
            let units = need / a as f64;
            Some((column, room(column, units.abs().ceil().copysign(units) as i64)?))
        });
        for (column, step) in movable.take(SAMPLES) {
            match self.choice_of[column.index()].map(|choice| &self.choices[choice]) {
                None => steps.push([(column, step), (column, 0)]),
                Some((_, on)) if step > 0 => steps.push([(column, 1), (*on, -1)]),
                Some((members, _)) => {
                    let (before, after) = members.split_at(rng.random_range(0..members.len()));
                    let others = after.iter().chain(before);
                    let others = others.take(SAMPLES).filter(|other| room(**other, 1).is_some());
                    steps.extend(others.map(|other| [(*other, 1), (column, -1)]));
                }
            }
        }
        self.work += (row.terms.len() + 4 * steps.len()) as u64;
        steps
    }

    /// What `step` would add to the weighted violation.
    fn loss(&mut self, step: Step) -> f64 {
        let loss = step.map(|(column, change)| self.shift(column, change)).iter().sum();
        step.into_iter().for_each(|(column, change)| _ = self.shift(column, -change));
        loss
    }

    /// Changes the activities, and gives the change in the weighted violation.
    fn shift(&mut self, column: Column, change: i64) -> f64 {
        let uses = if change == 0 { &[][..] } else { &self.uses[column.index()] };
        self.work += uses.len() as u64;
        uses.iter().fold(0.0, |loss, &(place, a)| {
            let row = &mut self.rows[place];
            let before = row.need().abs();
            row.activity += a * change as f64;
            loss + row.weight * (row.need().abs() - before)
        })
    }

    fn take(&mut self, step: Step) {
        for (column, change) in step {
            self.shift(column, change);
            self.values[column.index()] += change;
            (0..self.uses[column.index()].len()).for_each(|at| self.list(self.uses[column.index()][at].0));
        }
        if let Some(choice) = self.choice_of[step[0].0.index()] {
            self.choices[choice].1 = step[0].0;
        }
    }

    fn list(&mut self, place: usize) {
        let row = &mut self.rows[place];
        if row.need() != 0.0 && !std::mem::replace(&mut row.is_listed, true) {
            self.listed.push(place);
        }
    }
}
