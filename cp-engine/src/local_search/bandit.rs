//! Chooses among ways of doing one job, by what each has lately gained for its work.

use rand::RngExt;
use rand::rngs::SmallRng;

#[derive(Clone, Copy, Default)]
struct Arm {
    runs: f64,
    work: f64,
    gain: f64,
}

#[derive(Clone)]
pub(crate) struct Bandit<const ARMS: usize> {
    arms: [Arm; ARMS],
    /// What is left of an arm's record after each of its runs.
    memory: f64,
    /// The work of an arm that gains nothing, for each unit of the best one's.
    exploration: f64,
}

impl<const ARMS: usize> Bandit<ARMS> {
    pub fn new(memory: f64, exploration: f64) -> Self {
        Bandit { arms: [Arm::default(); ARMS], memory, exploration }
    }

    pub fn record(&mut self, arm: usize, work: u64, gain: f64) {
        let (old, memory) = (self.arms[arm], self.memory);
        let work = memory * old.work + work as f64 + 1.0;
        self.arms[arm] = Arm { runs: memory * old.runs + 1.0, work, gain: memory * old.gain + gain };
    }

    /// An arm that has not run, or else a random one, so that each gets work in proportion to its rate of gain.
    pub fn choose(&self, is_possible: impl Fn(usize) -> bool, rng: &mut SmallRng) -> Option<usize> {
        let possible = || self.arms.iter().enumerate().filter(|(arm, _)| is_possible(*arm));
        if let Some((arm, _)) = possible().find(|(_, it)| it.runs == 0.0) {
            return Some(arm);
        }
        let best = possible().map(|(_, it)| it.gain / it.work).fold(f64::MIN_POSITIVE, f64::max);
        let odds = |it: &Arm| (it.gain / it.work / best + self.exploration) * it.runs / it.work;
        let mut left = rng.random::<f64>() * possible().map(|(_, it)| odds(it)).sum::<f64>();
        let chosen = possible().find(|(_, it)| {
            left -= odds(it);
            left <= 0.0
        });
        chosen.or_else(|| possible().next()).map(|(arm, _)| arm)
    }
}

#[test]
fn work_goes_to_the_arm_that_gains_and_some_to_the_others() {
    let (mut bandit, mut rng) = (Bandit::<3>::new(0.9, 0.1), <SmallRng as rand::SeedableRng>::seed_from_u64(0));
    let mut spent = [0; 3];
    for _ in 0..20_000 {
        let arm = bandit.choose(|arm| arm < 2, &mut rng).unwrap();
        let (work, gain) = [(100, 0.0), (1000, 1.0)][arm];
        bandit.record(arm, work, gain);
        spent[arm] += work;
    }
    assert!((9..=13).contains(&(spent[1] / spent[0])) && spent[2] == 0, "{spent:?}");
}
