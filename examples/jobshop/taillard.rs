//! Taillard's generator of job shops ("Benchmarks for basic scheduling problems", 1993).

use crate::shop::{Shop, Step};

/// Durations are uniform in `1..=99`, and each job visits the machines in a random order.
pub fn generate(jobs: usize, machines: usize, time_seed: u64, machine_seed: u64) -> Shop {
    let (mut times, mut orders) = (Lehmer(time_seed), Lehmer(machine_seed));
    let mut job = || {
        let mut order: Vec<usize> = (0..machines).collect();
        for k in 0..machines {
            order.swap(k, k + orders.below(machines - k));
        }
        order.into_iter().map(|machine| Step { machine, duration: 1 + times.below(99) as u32 }).collect()
    };
    Shop { machines, jobs: (0..jobs).map(|_| job()).collect() }
}

struct Lehmer(u64);

impl Lehmer {
    const MODULUS: u64 = (1 << 31) - 1;

    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0 * 16_807 % Self::MODULUS;
        (self.0 * limit as u64 / Self::MODULUS) as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_seeds_of_ta01_give_its_first_steps() {
        let shop = generate(15, 15, 840_612_802, 398_197_754);
        let steps: Vec<_> = shop.jobs[0][..3].iter().map(|step| (step.machine, step.duration)).collect();
        assert_eq!(steps, [(6, 94), (12, 66), (4, 10)]);
    }
}
