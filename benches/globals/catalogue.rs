//! An easy instance of each constraint, of any size. A domain is wide, or grows with the size, wherever it can.

use cp::prelude::*;
use cp::{BoolExpr, BoolVar, Domain, element};

const WIDE: usize = 1_000_000_000;

pub struct Entry {
    pub name: &'static str,
    /// The largest size.
    pub size: usize,
    /// The exponent of the time of a dive, by the cost in `docs/constraints.md`. That of memory is always 1.
    pub stated: f64,
    pub build: fn(&mut Model, usize) -> BoolExpr,
}

fn linear(name: &'static str, build: fn(&mut Model, usize) -> BoolExpr) -> Entry {
    Entry { name, size: 24_000, stated: 1.0, build }
}

/// One with a pass over all of it for each decision.
fn quadratic(name: &'static str, size: usize, build: fn(&mut Model, usize) -> BoolExpr) -> Entry {
    Entry { name, size, stated: 2.0, build }
}

fn ints(model: &mut Model, count: usize, values: usize) -> Vec<IntVar> {
    (0..count).map(|_| model.int_var(0..values)).collect()
}

fn bools(model: &mut Model, count: usize) -> Vec<BoolVar> {
    (0..count).map(|_| model.bool_var()).collect()
}

fn sets(model: &mut Model, count: usize, values: usize) -> Vec<SetVar> {
    (0..count).map(|_| model.set_var(subset_of(0..values))).collect()
}

/// Numbers from 1 to `most` that look random.
fn sizes(count: usize, most: usize) -> impl Iterator<Item = usize> {
    (0..count).map(move |at| 1 + (at * 7919 + 17).pow(2) % 1_000_003 % most)
}

/// Each may be one of the next three, round a ring.
fn successors(model: &mut Model, n: usize) -> Vec<IntVar> {
    (0..n).map(|at| model.int_var(Domain::one_of([1, 2, 3].map(|step| (at + step) % n)))).collect()
}

/// Starts that overlap only those of a few other tasks.
fn windows(model: &mut Model, n: usize) -> Vec<IntVar> {
    (0..n).map(|at| model.int_var(60 * at..60 * at + 1500)).collect()
}

fn chords(n: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..n).flat_map(move |at| [(at, (at + 1) % n), (at, (at + 7) % n)])
}

fn ring(model: &mut Model, n: usize) -> GraphVar {
    model.graph_var(graph(n, chords(n)).spanning())
}

fn directed_ring(model: &mut Model, n: usize) -> GraphVar {
    model.graph_var(digraph(n, chords(n)).spanning())
}

/// No three zeros in a row.
fn automaton() -> Automaton {
    Automaton::new(3, 0, 0..3, [(0, 0, 1), (1, 0, 2), (0, 1, 0), (1, 1, 0), (2, 1, 0)])
}

fn rows(count: usize) -> Vec<Vec<usize>> {
    sizes(4 * count, count / 4).collect::<Vec<_>>().chunks(4).map(<[usize]>::to_vec).collect()
}

pub fn catalogue() -> Vec<Entry> {
    [on_values(), on_words(), on_resources(), on_order(), on_sets(), on_graphs()].into_iter().flatten().collect()
}

fn on_values() -> Vec<Entry> {
    vec![
        linear("all_different", |m, n| all_different(ints(m, n, n))),
        linear("all_different, wide", |m, n| all_different(ints(m, n, WIDE))),
        linear("all_different, few values", |m, n| all_different(successors(m, n))),
        linear("all_different, domain", |m, n| all_different_with(ints(m, n, n), Consistency::Domain)),
        linear("all_different_except", |m, n| all_different_except(ints(m, n, n), [n - 1])),
        linear("all_different_with_precedences", |m, n| {
            all_different_with_precedences(ints(m, n, n), (0..n / 2).map(|at| (2 * at, 2 * at + 1)))
        }),
        linear("all_equal", |m, n| all_equal(ints(m, n, WIDE))),
        linear("not_all_equal", |m, n| not_all_equal(ints(m, n, WIDE))),
        linear("member", |m, n| member(m.int_var(5..WIDE), ints(m, n, WIDE))),
        linear("distance", |m, n| all(ints(m, n, WIDE).chunks(2).map(|pair| distance(pair[0], pair[1], 5..)))),
        linear("count_equal", |m, n| count_equal(ints(m, n, WIDE), m.int_var(0..WIDE), 100)),
        linear("among", |m, n| among(ints(m, n, n), [5, 77, 2000], 100)),
        quadratic("global_cardinality", 24_000, |m, n| global_cardinality(ints(m, n, n / 5), 0..n / 5, vec![5; n / 5])),
        linear("global_cardinality, wide", |m, n| global_cardinality(ints(m, n, WIDE), [0, 1000, 5000], [5; 3])),
        linear("global_cardinality, few values", |m, n| {
            global_cardinality_closed(successors(m, n), 0..n, vec![..=2; n])
        }),
        linear("n_values", |m, n| n_values(ints(m, n, n), n / 2)),
        linear("n_values, wide", |m, n| n_values(ints(m, n, WIDE), 100)),
        linear("n_values, few values", |m, n| n_values(ints(m, n, 10), 5)),
        linear("sliding_among", |m, n| sliding_among(ints(m, n, WIDE), 4, [0], 1..=2)),
        linear("sliding_sum", |m, n| sliding_sum(ints(m, n, 10), 7, 20..=40)),
        linear("domain_sum", |m, n| domain_sum(ints(m, n, 3), sizes(n, 5), n)),
        linear("inverse", |m, n| inverse(ints(m, n, n), ints(m, n, n))),
        linear("symmetric_all_different", |m, n| symmetric_all_different(ints(m, n, n))),
        linear("channel_values", |m, n| channel_values(m.int_var(0..WIDE), bools(m, n))),
        linear("channel_bounds", |m, n| channel_bounds(m.int_var(0..WIDE), bools(m, n))),
        linear("channel_bits", |m, n| all(ints(m, n / 8, WIDE).iter().map(|x| channel_bits(x, bools(m, 30))))),
        linear("clause", |m, n| clause(bools(m, n), bools(m, 0))),
        linear("exactly_one", |m, n| exactly_one(bools(m, n))),
        linear("odd_parity", |m, n| odd_parity(bools(m, n))),
        linear("pseudo_boolean", |m, n| pseudo_boolean(bools(m, n), sizes(n, 97), 12 * n..=13 * n)),
        linear("sum", |m, n| sum(ints(m, n, WIDE)).eq(n * (WIDE / 3))),
        linear("max", |m, n| max(ints(m, n, WIDE)).ge(5)),
        quadratic("element", 24_000, |m, n| element(ints(m, n, WIDE), m.int_var(0..n)).ge(5)),
        quadratic("scaled_spread", 2000, |m, n| scaled_spread(ints(m, n, 10)).le(n * n)),
        quadratic("scaled_deviation", 2000, |m, n| scaled_deviation(ints(m, n, 10)).le(n * n)),
    ]
}

fn on_words() -> Vec<Entry> {
    vec![
        linear("table", |m, n| table(ints(m, 4, WIDE), rows(n))),
        linear("forbidden_table", |m, n| forbidden_table(ints(m, 4, WIDE), rows(n))),
        linear("mdd", |m, n| mdd(ints(m, 4, WIDE), &Mdd::from_rows(rows(n)))),
        linear("regular", |m, n| regular(ints(m, n, WIDE), &automaton())),
        linear("cost_regular", |m, n| {
            cost_regular(ints(m, n, WIDE), &automaton(), |step| step.state + 1, m.int_var(0..2 * n))
        }),
        linear("stretch", |m, n| stretch(ints(m, n, WIDE), [(0, 1..=2), (1, 2..=5)])),
    ]
}

fn on_resources() -> Vec<Entry> {
    vec![
        linear("knapsack", |m, n| {
            knapsack(ints(m, n, 2), sizes(n, 97), sizes(n, 89), m.int_var(0..12 * n), m.int_var(5 * n..WIDE))
        }),
        quadratic("bin_packing", 24_000, |m, n| bin_packing(ints(m, n, n / 10), sizes(n, 100), vec![700; n / 10])),
        quadratic("bin_loads", 24_000, |m, n| bin_loads(ints(m, n, n / 10), sizes(n, 100), ints(m, n / 10, 700))),
        linear("bin_packing, few bins", |m, n| bin_packing(ints(m, n, 10), sizes(n, 100), [6 * n; 10])),
        linear("diffn, windows", |m, n| {
            let places = windows(m, n).into_iter().zip(ints(m, n, 1000));
            diffn(places.zip(sizes(n, 100)).map(|((x, y), size)| (x, y, size, 1 + size % 7)))
        }),
        quadratic("no_overlap", 24_000, |m, n| no_overlap(ints(m, n, WIDE).into_iter().zip(sizes(n, 100)))),
        linear("no_overlap, windows", |m, n| no_overlap(windows(m, n).into_iter().zip(sizes(n, 100)))),
        quadratic("cumulative", 24_000, |m, n| {
            cumulative(ints(m, n, WIDE).into_iter().zip(sizes(n, 1000)), sizes(n, 7), 10)
        }),
        linear("cumulative, windows", |m, n| cumulative(windows(m, n).into_iter().zip(sizes(n, 200)), sizes(n, 7), 12)),
        linear("alternative", |m, n| {
            let options: Vec<Task> = sizes(n, 100).map(|size| m.optional_task(0..WIDE, size)).collect();
            alternative(m.task(0..WIDE, 1..=100), options)
        }),
        linear("circuit", |m, n| circuit(ints(m, n, n))),
        linear("circuit, few arcs", |m, n| circuit(successors(m, n))),
        linear("sub_circuit", |m, n| {
            let next = ints(m, n, n);
            sub_circuit(&next) & all((0..n).step_by(2).map(|node| next[node].ne(node)))
        }),
        linear("path", |m, n| path(ints(m, n, n + 1), 0, n - 1)),
        linear("tree", |m, n| tree(ints(m, n, n))),
    ]
}

fn on_order() -> Vec<Entry> {
    vec![
        linear("strictly_increasing", |m, n| strictly_increasing(ints(m, n, WIDE))),
        linear("strictly_decreasing", |m, n| strictly_decreasing(ints(m, n, WIDE))),
        linear("lex_less", |m, n| lex_less(ints(m, n, WIDE), ints(m, n, WIDE))),
        linear("lex_chain_less", |m, n| lex_chain_less(ints(m, n, WIDE).chunks(n / 10))),
        linear("value_precede_chain", |m, n| value_precede_chain((0..n).rev(), ints(m, n, n))),
        linear("sort", |m, n| {
            let xs: Vec<IntVar> = sizes(n, 1000).map(|least| m.int_var(least..WIDE)).collect();
            sort(xs, ints(m, n, WIDE))
        }),
        quadratic("key_sort", 400, |m, n| key_sort(ints(m, n, WIDE).chunks(1), ints(m, n, n))),
        linear("arg_max", |m, n| arg_max(ints(m, n, WIDE), n / 2)),
    ]
}

fn on_sets() -> Vec<Entry> {
    vec![
        linear("set: contains", |m, n| sets(m, 1, n)[0].contains(m.int_var(0..WIDE))),
        linear("set: union and size", |m, n| union_of(sets(m, 2, n)).len().eq(n / 2)),
        linear("set: order", |m, n| sets(m, 1, n)[0].lt(&sets(m, 1, n)[0])),
        linear("set: element", |m, n| set_element(sets(m, 4, n), m.int_var(0..4)).len().ge(5)),
        linear("set: partition", |m, n| partition(sets(m, 4, n), 0..n)),
        linear("set: all_different_sets", |m, n| all_different_sets(sets(m, 4, n))),
        linear("set: inverse_sets", |m, n| inverse_sets(sets(m, 4, n), sets(m, n, 4))),
        linear("set: takes_values", |m, n| takes_values(ints(m, 4, n), &sets(m, 1, n)[0])),
        linear("set: channel_sets", |m, n| channel_sets(ints(m, n, 4), sets(m, 4, n))),
    ]
}

fn on_graphs() -> Vec<Entry> {
    let cubic = |name, build| Entry { name, size: 200, stated: 3.0, build };
    vec![
        quadratic("graph: is_connected", 2000, |m, n| ring(m, n).is_connected()),
        quadratic("graph: is_strongly_connected", 2000, |m, n| directed_ring(m, n).is_strongly_connected()),
        quadratic("graph: reaches", 2000, |m, n| directed_ring(m, n).reaches(0, n / 2)),
        quadratic("graph: component_count", 2000, |m, n| ring(m, n).component_count().eq(3)),
        quadratic("graph: is_acyclic", 2000, |m, n| {
            let graph = directed_ring(m, n);
            graph.is_acyclic() & graph.edge_count().ge(n)
        }),
        quadratic("graph: is_tree", 2000, |m, n| ring(m, n).is_tree()),
        quadratic("graph: is_path", 2000, |m, n| m.graph_var(digraph(n, chords(n))).is_path(0, n / 2)),
        linear("graph: is_transitive", |m, n| directed_ring(m, n).is_transitive()),
        cubic("graph: is_biconnected", |m, n| ring(m, n).is_biconnected()),
        cubic("graph: diameter", |m, n| ring(m, n).diameter().le(n / 2)),
    ]
}
