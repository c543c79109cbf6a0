//! The stated limits, the stack and leaks. It is one test, because it measures the heap of the whole process.

use cp::prelude::*;

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

#[test]
fn limits_hold() {
    what_is_past_a_limit_is_refused_before_memory_is_taken();
    let small_stack = std::thread::Builder::new().stack_size(2 << 20);
    small_stack.spawn(long_expressions_and_deep_searches_fit_the_stack).unwrap().join().unwrap();
    a_thousand_solves_leak_nothing();
}

fn what_is_past_a_limit_is_refused_before_memory_is_taken() {
    let (huge, mut nested) = (1_u64 << 40, Model::new());
    let x = nested.int_var(0..=1);
    nested.post((0..100_000).fold(x + 0, |inner, _| (inner - 1).abs()).eq(0));
    HEAP.reset_peak_usage();
    let refusals = [
        (model! { var x: 0..=u64::MAX; }.err(), "-2^60..=2^60"),
        (model! { var x: 0..=huge; x * x > 0; }.err(), "-2^60..=2^60"),
        (model! { var x: [[bool; 100_000]; 100_000]; }.err(), "at most 100000000 unknowns"),
        (model! { var x: one_of(0..huge); }.err(), "at most 100000000 values"),
        (model! { var x: 0..9; all_different((0..huge).map(|i| x + i)); }.err(), "at most 100000000 elements"),
        (model! { var x: 0..9; sum((0..huge).map(|i| x * i)) > 0; }.err(), "at most 100000000 elements"),
        (model! { var x: 0..9; any((0..huge).map(|i| x == i)); }.err(), "at most 100000000 elements"),
        (model! { var x: 0..9; among([x], 0..huge, 1); }.err(), "at most 100000000 elements"),
        (model! { var s: subset_of(0..huge); }.err(), "at most 1000000 values"),
        (model! { var g: graph(huge, [(0, 1)]); }.err(), "0 to 1000000 nodes"),
        (Problem::new(nested).err(), "nested over 128 deep"),
    ];
    for (place, (error, limit)) in refusals.into_iter().enumerate() {
        assert!(error.as_ref().is_some_and(|error| error.to_string().contains(limit)), "{place}: {error:?}");
    }
    assert!(HEAP.peak_usage() < 10 << 20);
}

fn long_expressions_and_deep_searches_fit_the_stack() {
    let n = 30_000;
    let problem = model! {
        var x: [0..=1; n];
        var free: [bool; n];
        let (mut total, mut highest, mut any_set) = (0 as IntVar, 0 as IntVar, false as BoolVar);
        for x in &x {
            total += x;
            highest = highest.max(x);
            any_set = any_set || x > 0;
        }
        total == 1 && highest == 1 && any_set;
    };
    for presolve in [true, false] {
        // Local search would end the deep one early.
        let solver = problem.as_ref().unwrap().solver().param("subsolver_local_search", presolve).unwrap();
        let outcome = solver.presolve(presolve).solve();
        assert_eq!(outcome.solution().unwrap().x.iter().sum::<i64>(), 1);
        assert!(presolve || outcome.stats().peak_depth >= n);
    }
}

fn a_thousand_solves_leak_nothing() {
    let solve = |round: usize| {
        let problem = model! {
            var q: [0..6; 6];
            var s: subset_of(0..6);
            #[label("round {round}")]
            all_different(&q) && takes_values(&q[..2], &s);
            q[0] * q[1] == round % 8;
            maximize q[2] - s.sum();
        };
        let problem = problem.unwrap();
        let outcome = problem.solver().threads(1 + usize::from(round.is_multiple_of(50))).solve();
        assert_eq!(outcome.solution().is_none(), problem.explain().is_some());
    };
    solve(0);
    let before = HEAP.current_usage();
    (0..1000).for_each(solve);
    assert_eq!(HEAP.current_usage(), before);
}
