//! The families that read rows, on small random programs.

use super::*;

/// Continuous columns are tried at multiples of one over this, and where a row is tight.
const GRID: i128 = 2;

/// How far beyond its given range a column with no bound is tried.
const BEYOND: i64 = 2;

#[derive(Clone, Copy, PartialEq)]
enum Size {
    Small,
    LargeCoefficients,
    LargeBounds,
}

struct Program {
    extents: Vec<Extent>,
    /// By column, the range to try.
    ranges: Vec<(i64, i64)>,
    rows: Vec<Row>,
}

impl Program {
    fn random(rng: &mut SmallRng, size: Size) -> Program {
        let (binaries, wide) = [(7, 0), (5, 1), (3, 2), (3, 3), (1, 3)][rng.random_range(0..5)];
        let mut program =
            Program { extents: vec![Extent::integers(0, 1); binaries], ranges: vec![(0, 1); binaries], rows: vec![] };
        for index in binaries..binaries + wide {
            program.add_wide(rng, size);
            let (lower, upper) = program.ranges[index];
            if rng.random_bool(0.6) {
                let (switch, slope) = (rng.random_range(0..binaries as u32), rng.random_range(1..=upper - lower + 1));
                program.rows.push(match rng.random_range(0..4) {
                    0 => at_most(&[(index as u32, -1), (switch, slope)], -lower),
                    1 => at_most(&[(index as u32, 2), (switch, slope)], 2 * lower + slope),
                    _ => at_most(&[(index as u32, 1), (switch, -slope)], lower),
                });
            }
        }
        let planted: Vec<i64> = program.ranges.iter().map(|it| rng.random_range(it.0..=it.1)).collect();
        for _ in 0..rng.random_range(1..=4) {
            program.rows.extend(random_row(rng, size, &planted));
        }
        program
    }

    fn add_wide(&mut self, rng: &mut SmallRng, size: Size) {
        let far = if size == Size::LargeBounds { rng.random_range(-1..=1) << rng.random_range(20..=60) } else { 0 };
        let lower = far + if rng.random_bool(0.6) { 0 } else { rng.random_range(-3..=2) };
        let upper = lower + rng.random_range(0..=4);
        let is_integral = rng.random_bool(0.5);
        let mut bound = |bound| (is_integral || rng.random_bool(0.8)).then_some(bound);
        self.extents.push(Extent { lower: bound(lower), upper: bound(upper), is_integral });
        self.ranges.push((lower, upper));
    }

    fn solutions(&self) -> Vec<Solution> {
        let values = |(extent, range): (&Extent, &(i64, i64))| {
            let (lower, upper) = (extent.lower.unwrap_or(range.0 - BEYOND), extent.upper.unwrap_or(range.1 + BEYOND));
            let step = if extent.is_integral { GRID as usize } else { 1 };
            (i128::from(lower) * GRID..=i128::from(upper) * GRID).step_by(step).collect()
        };
        let choices: Vec<Vec<i128>> = self.extents.iter().zip(&self.ranges).map(values).collect();
        let mut solutions = Vec::new();
        for numerators in combinations(&choices) {
            let on_grid = Solution { numerators, denominator: GRID };
            for (index, _) in self.extents.iter().enumerate().filter(|it| !it.1.is_integral) {
                if on_grid.numerators[index] == choices[index][0] {
                    solutions.extend(self.rows.iter().filter_map(|row| moved_onto(&on_grid, index, row)));
                }
            }
            solutions.push(on_grid);
        }
        let bounds = self.extents.iter().enumerate().map(|(index, it)| row(&[(index as u32, 1)], it.lower, it.upper));
        let rows: Vec<Row> = self.rows.iter().cloned().chain(bounds).collect();
        solutions.retain(|solution| rows.iter().all(|row| solution.satisfies(row)));
        solutions
    }

    /// A point within the ranges that is on or near the rows, as a vertex is.
    fn point(&self, rng: &mut SmallRng) -> Vec<f64> {
        let mut start = |&(lower, upper): &(i64, i64)| {
            lower as f64 + (upper - lower) as f64 * [0.0, 1.0, 0.5, rng.random()][rng.random_range(0..4)]
        };
        let mut values: Vec<f64> = self.ranges.iter().map(&mut start).collect();
        for row in self.rows.iter().cycle().take(4 * self.rows.len()) {
            let (column, coefficient) = row.terms[rng.random_range(0..row.terms.len())];
            let (lower, upper) = self.ranges[column.index()];
            let step = (row.upper.or(row.lower).unwrap() as f64 - row.activity(&values)) / coefficient as f64;
            values[column.index()] = (values[column.index()] + step).clamp(lower as f64, upper as f64);
        }
        spoil(rng, &mut values);
        values
    }
}

/// A row that the planted values satisfy, unless its bound overflows.
fn random_row(rng: &mut SmallRng, size: Size, planted: &[i64]) -> Option<Row> {
    let (largest, density) = ([1, 1, 4, 12][rng.random_range(0..4)], rng.random_range(0.3..1.0));
    let scale: i64 = if size == Size::LargeCoefficients { 1 << rng.random_range(0..58) } else { 1 };
    let mut terms = Vec::new();
    for index in 0..planted.len() {
        let coefficient = rng.random_range(1..=largest) * scale + rng.random_range(0..=scale / 8);
        if rng.random_bool(density) {
            terms.push((index as u32, if rng.random_bool(0.35) { -coefficient } else { coefficient }));
        }
    }
    let sum: i128 = terms.iter().map(|term| i128::from(term.1) * i128::from(planted[term.0 as usize])).sum();
    let mut near = |sign: i128| i64::try_from(sum + sign * i128::from(rng.random_range(0..=largest * scale / 2))).ok();
    let (lower, exact, upper) = (near(-1)?, near(0)?, near(1)?);
    let sides = [(None, Some(upper)), (Some(lower), None), (Some(exact), Some(exact)), (Some(lower), Some(upper))];
    let (lower, upper) = sides[rng.random_range(0..4)];
    (!terms.is_empty()).then(|| row(&terms, lower, upper))
}

/// The values with one column moved so that the row is tight, if their denominator stays small.
fn moved_onto(solution: &Solution, index: usize, row: &Row) -> Option<Solution> {
    let coefficient = i128::from(row.terms.iter().find(|term| term.0.index() == index && term.1.abs() < 16)?.1);
    let others = row.terms.iter().filter(|term| term.0.index() != index);
    let rest: i128 = others.map(|term| i128::from(term.1) * solution.numerators[term.0.index()]).sum();
    let mut numerators: Vec<i128> = solution.numerators.iter().map(|it| it * coefficient.abs()).collect();
    numerators[index] = (i128::from(row.upper.or(row.lower)?) * solution.denominator - rest) * coefficient.signum();
    Some(Solution { numerators, denominator: solution.denominator * coefficient.abs() })
}

/// Two rounds of every family. The second has cuts of the first among its rows, and may have a tighter extent.
fn case(seed: u64, rng: &mut SmallRng, size: Size) -> Vec<Cut> {
    let mut program = Program::random(rng, size);
    let structure = Structure::new(&program.extents, &program.rows.iter().collect::<Vec<_>>(), &Params::DEFAULT);
    let (model_rows, mut solutions, mut all) = (program.rows.len(), program.solutions(), Vec::new());
    for _ in 0..2 {
        let (values, rows) = (program.point(rng), program.rows.iter().collect::<Vec<_>>());
        let duals: Vec<f64> = rows.iter().map(|_| garbage(rng)).collect();
        let point = Point {
            extents: &program.extents,
            values: &values,
            rows: &rows,
            duals: &duals,
            model_rows,
            params: &Params::DEFAULT,
        };
        let mut found = separate(|cuts| zero_half(&point, cuts));
        for separator in [mir, covers, cliques, implied_bounds, flow_covers] {
            found.extend(separate(|cuts| separator(&point, &structure, cuts)));
        }
        for is_rational in [true, true, false] {
            let mut multiplier = || if is_rational { f64::from(rng.random_range(-3..=3)) / 7.0 } else { rng.random() };
            let mut multipliers: Vec<f64> = rows.iter().map(|_| multiplier()).collect();
            spoil(rng, &mut multipliers);
            let multipliers: Vec<(usize, f64)> = multipliers.into_iter().enumerate().collect();
            found.extend(separate(|cuts| gomory(&point, &structure, &multipliers, cuts)));
        }
        check(seed, &found, &values, &solutions);
        program.rows.extend(found.iter().rev().take(2).map(|cut| cut.row.clone()));
        all.extend(found);

        let index = rng.random_range(0..program.extents.len());
        if let (lower, upper) = program.ranges[index]
            && lower < upper
        {
            let (lower, upper) = if rng.random_bool(0.5) { (lower + 1, upper) } else { (lower, upper - 1) };
            program.ranges[index] = (lower, upper);
            program.extents[index] = Extent { lower: Some(lower), upper: Some(upper), ..program.extents[index] };
            solutions.retain(|solution| solution.satisfies(&row(&[(index as u32, 1)], Some(lower), Some(upper))));
        }
    }
    all.retain(|_| !solutions.is_empty());
    all
}

const FAMILIES: &[Family] = Family::ALL.split_at(7).0;

#[test]
fn cuts_keep_every_solution() {
    run_cases(3000, FAMILIES, 150, |seed, rng| case(seed, rng, Size::Small));
}

#[test]
fn cuts_keep_every_solution_with_large_coefficients() {
    run_cases(2000, FAMILIES, 30, |seed, rng| case(seed, rng, Size::LargeCoefficients));
}

#[test]
fn cuts_keep_every_solution_with_large_bounds() {
    run_cases(2000, FAMILIES, 30, |seed, rng| case(seed, rng, Size::LargeBounds));
}
