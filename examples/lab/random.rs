//! Random binary problems, with exact numbers of constraints and of forbidden pairs ("model B").

use crate::network::Network;

/// SplitMix64, so that a seed gives the same problems everywhere.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % bound as u64) as usize
    }

    /// `count` flags, of which `share` are set, to the nearest whole number.
    fn flags(&mut self, count: usize, share: f64) -> Vec<bool> {
        let set = (share * count as f64).round() as usize;
        let mut flags: Vec<bool> = (0..count).map(|position| position < set).collect();
        for last in 1..count {
            flags.swap(last, self.below(last + 1));
        }
        flags
    }
}

/// All that describes a class of problems, but for the tightness.
#[derive(Clone, Copy)]
pub struct Class {
    pub variables: usize,
    pub values: usize,
    /// The share of the pairs of variables that have a constraint.
    pub density: f64,
}

impl Class {
    /// A problem in which each constraint forbids the share `tightness` of the pairs of values.
    pub fn sample(self, tightness: f64, random: &mut Random) -> Network {
        let mut network = Network::new(self.variables, self.values);
        let pairs: Vec<_> = network.variables().flat_map(|y| (0..y).map(move |x| (x, y))).collect();
        for (&(x, y), is_constrained) in pairs.iter().zip(random.flags(pairs.len(), self.density)) {
            if is_constrained {
                let forbidden = random.flags(self.values * self.values, tightness);
                network.relate(x, y, |a, b| !forbidden[a * self.values + b]);
            }
        }
        network
    }

    /// The tightness at which a problem has one solution on average: `d^n (1 - t)^constraints = 1`.
    pub fn critical_tightness(self) -> f64 {
        1.0 - (self.values as f64).powf(-2.0 / (self.density * (self.variables - 1) as f64))
    }
}

#[test]
fn a_sample_has_the_density_and_tightness_asked_for() {
    let network = Class { variables: 9, values: 5, density: 0.25 }.sample(0.4, &mut Random(1));
    assert_eq!(network.arcs().count(), 2 * 9);
    for (x, y) in network.arcs() {
        assert_eq!((0..25).filter(|pair| !network.allows((x, pair / 5), (y, pair % 5))).count(), 10);
    }
}
