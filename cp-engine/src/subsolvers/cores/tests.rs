//! Each technique of the cores, against the same search with it switched off.

use super::*;
use crate::portfolio::tests::tree_search;
use crate::{IntVar, Model, Options, linear, sum};

/// How a turn stands at its first solution.
#[derive(Debug, PartialEq)]
struct Standing {
    runs: u32,
    bound: i128,
    cost: i64,
}

/// With the switch on, and off.
fn at_first_solution(model: &Model, switch: &str) -> [Standing; 2] {
    [true, false].map(|is_on| {
        let options = Options::default().presolve(false).param(switch, is_on);
        let (mut tree, mut cores, mut runs) = (tree_search(model, &options, false), Cores::default(), 0);
        let mut bound = 0;
        let report = tree.steer(1 << 24, |last, top| {
            let run = cores.plan(last, top, 1 << 24);
            (runs, bound) = (runs + 1, cores.objective.as_ref()?.bound(top));
            run
        });
        assert_eq!(report, Report::Solution);
        Standing { runs, bound, cost: tree.costs()[0] }
    })
}

fn flags(count: usize, model: &mut Model) -> Vec<IntVar> {
    (0..count).map(|_| model.int_var(0..=1)).collect()
}

#[test]
fn stratification_finds_a_good_solution_before_the_light_cores() {
    let mut model = Model::new();
    let (heavy, light) = (flags(3, &mut model), flags(12, &mut model));
    light.chunks(2).for_each(|pair| model.post(sum(pair).ge(1)));
    model.post((sum(&heavy) + sum(&light)).ge(3));
    model.minimize(linear(heavy.iter().map(|x| (100, *x))) + sum(&light));
    let [on, off] = at_first_solution(&model, "core_stratification");
    assert!(on.runs == 1 && on.cost < 100 && off.runs > 6, "{on:?}, {off:?}");
}

#[test]
fn exhaustion_raises_the_sum_of_a_core_as_far_as_it_goes() {
    let mut model = Model::new();
    let (needed, free) = (flags(5, &mut model), flags(2, &mut model));
    // Propagation sees none of this until four are fixed.
    (0..3).for_each(|total| model.post(sum(&needed).ne(total)));
    model.minimize(sum(&needed) + sum(&free));
    let [on, off] = at_first_solution(&model, "core_exhaustion");
    assert!(on.bound > 1 && off.bound == 1, "{on:?}, {off:?}");
}

#[test]
fn terms_that_exclude_each_other_are_one_core() {
    let mut model = Model::new();
    let xs = flags(8, &mut model);
    (0..8).for_each(|j| (0..j).for_each(|i| model.post((xs[i] + xs[j]).ge(1))));
    model.minimize(sum(&xs));
    let [on, off] = at_first_solution(&model, "core_exclusions");
    assert_eq!(on, Standing { runs: 1, bound: 7, cost: 7 });
    assert!(off.runs > 4, "{off:?}");
}
