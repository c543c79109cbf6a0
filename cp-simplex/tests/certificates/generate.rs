//! Seeded programs.

use cp_simplex::Column;

use crate::program::{Bounds, INF, Program};

/// Problems in zeros and ones whose relaxations are degenerate.
#[derive(Clone, Copy, Debug)]
pub enum Family {
    Assignment,
    SetCover,
    FacilityLocation,
    LotSizing,
}

pub struct Random(u64);

/// Runs `case` for each seed below `count`, and names the seed that fails.
pub fn for_seeds(count: u64, mut case: impl FnMut(&mut Random)) {
    for seed in 0..count {
        let run = std::panic::AssertUnwindSafe(|| case(&mut Random::new(seed)));
        assert!(std::panic::catch_unwind(run).is_ok(), "seed {seed} fails");
    }
}

impl Random {
    pub fn new(seed: u64) -> Random {
        Random(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15))
    }

    pub fn below(&mut self, end: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % end
    }

    /// A whole number in `least..=most`.
    pub fn whole(&mut self, least: i32, most: i32) -> f64 {
        f64::from(least) + self.below((most - least + 1) as usize) as f64
    }

    pub fn column(&mut self, program: &Program) -> Column {
        Column(self.below(program.costs.len()) as u32)
    }

    /// Bounds of any kind that hold `inside`.
    pub fn bounds(&mut self, inside: f64) -> Bounds {
        let (lower, upper) = (inside - self.whole(0, 3), inside + self.whole(0, 3));
        match self.below(10) {
            0 => (-INF, INF),
            1 | 2 => (lower, INF),
            3 | 4 => (-INF, upper),
            5 => (inside, inside),
            _ => (lower, upper),
        }
    }

    /// Adds a row that the point of all ones mostly meets.
    pub fn add_row(&mut self, program: &mut Program) {
        let terms: Vec<_> = (0..self.below(7)).map(|_| (self.column(program), self.whole(-4, 4))).collect();
        let miss = if self.below(15) == 0 { self.whole(-9, 9) } else { 0.0 };
        let bounds = self.bounds(terms.iter().map(|term| term.1).sum::<f64>() + miss);
        program.add_row(terms, bounds);
    }

    /// A program with small whole numbers, which may have any status.
    pub fn program(&mut self) -> Program {
        let (mut program, size) = (Program::default(), [4, 12, 60][self.below(3)]);
        for _ in 0..=self.below(size) {
            program.add_column(self.whole(-3, 3), self.bounds(1.0));
        }
        (0..self.below(size)).for_each(|_| self.add_row(&mut program));
        program
    }

    pub fn combinatorial(&mut self, size: usize) -> Program {
        let families = [Family::Assignment, Family::SetCover, Family::FacilityLocation, Family::LotSizing];
        let family = families[self.below(families.len())];
        self.member(family, size)
    }

    pub fn member(&mut self, family: Family, size: usize) -> Program {
        let mut program = Program::default();
        match family {
            Family::Assignment => self.assignment(&mut program, size),
            Family::SetCover => self.set_cover(&mut program, size),
            Family::FacilityLocation => self.facility_location(&mut program, size),
            Family::LotSizing => self.lot_sizing(&mut program, size),
        }
        program
    }

    fn binaries(&mut self, program: &mut Program, count: usize, most_cost: i32) -> Vec<Column> {
        (0..count).map(|_| program.add_column(self.whole(1, most_cost), (0.0, 1.0))).collect()
    }

    fn assignment(&mut self, program: &mut Program, size: usize) {
        let cells = self.binaries(program, size * size, 3);
        for line in 0..size {
            program.add_row((0..size).map(|other| (cells[line * size + other], 1.0)).collect(), (1.0, 1.0));
            program.add_row((0..size).map(|other| (cells[other * size + line], 1.0)).collect(), (1.0, 1.0));
        }
    }

    fn set_cover(&mut self, program: &mut Program, size: usize) {
        let sets = self.binaries(program, 8 * size, 1);
        for _ in 0..5 * size {
            program.add_row((0..6).map(|_| (sets[self.below(sets.len())], 1.0)).collect(), (1.0, INF));
        }
    }

    fn facility_location(&mut self, program: &mut Program, size: usize) {
        let open = self.binaries(program, size, 20);
        for _ in 0..size {
            let serves = self.binaries(program, size, 9);
            program.add_row(serves.iter().map(|&own| (own, 1.0)).collect(), (1.0, 1.0));
            for (&serves, &open) in serves.iter().zip(&open) {
                program.add_row(vec![(serves, 1.0), (open, -1.0)], (-INF, 0.0));
            }
        }
    }

    fn lot_sizing(&mut self, program: &mut Program, size: usize) {
        let (big, wide) = (10f64.powi(2 + self.below(7) as i32), (0.0, 2f64.powi(60)));
        let mut stock = program.add_column(0.0, (0.0, 0.0));
        for set_up in self.binaries(program, 3 * size, 500) {
            let (made, left) = (program.add_column(self.whole(0, 3), wide), program.add_column(1.0, wide));
            let demand = self.whole(0, 40);
            program.add_row(vec![(stock, 1.0), (made, 1.0), (left, -1.0)], (demand, demand));
            program.add_row(vec![(made, 1.0), (set_up, -big)], (-INF, 0.0));
            stock = left;
        }
    }
}
