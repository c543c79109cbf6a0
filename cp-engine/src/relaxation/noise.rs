//! Spoils what the simplex gives, so that tests can show that no answer depends on it.

use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};

use crate::params::Params;

pub(super) struct Noise {
    share: f64,
    rng: SmallRng,
}

impl Noise {
    pub fn new(params: &Params) -> Noise {
        Noise { share: params.relaxation_noise, rng: SmallRng::seed_from_u64(0) }
    }

    #[inline]
    pub fn blur(&mut self, number: f64) -> f64 {
        if self.share == 0.0 {
            return number;
        }
        number + self.share * (1.0 + number.abs()) * self.rng.random_range(-1.0..1.0)
    }
}
