//! Local search and subproblems.

use super::subsolvers::{only, tour};
use super::*;
use crate::constraints::{bin_packing, circuit, cumulative, exactly_one, no_overlap};
use crate::{element, max, sum};

fn alone(steps: u64) -> Options {
    Options::default().local_search().failure_limit(steps)
}

/// A fixed number below `bound`.
fn datum(seed: usize, bound: i64) -> i64 {
    SmallRng::seed_from_u64(seed as u64).random_range(0..bound)
}

/// Jobs on one machine, at the least weighted tardiness.
fn tardiness(jobs: usize) -> Model {
    let (mut model, lengths) = (Model::new(), Vec::from_iter((0..jobs).map(|job| 1 + datum(job, 9))));
    let starts: Vec<IntVar> = (0..jobs).map(|_| model.int_var(0..=lengths.iter().sum::<i64>())).collect();
    model.post(no_overlap(starts.iter().copied().zip(lengths.iter().copied())));
    let late =
        |job: usize| (1 + datum(job + 50, 5)) * (starts[job] + lengths[job] - datum(job + 99, 3 * jobs as i64)).max(0);
    model.minimize(sum((0..jobs).map(late)));
    model
}

/// Jobs for agents of limited capacity, stated with one-hot rows.
fn assignment(jobs: usize, agents: usize) -> Model {
    let mut model = Model::new();
    let rows: Vec<Vec<IntVar>> = (0..jobs).map(|_| (0..agents).map(|_| model.int_var(0..=1)).collect()).collect();
    let weighted = |agent: usize, seed: usize| {
        linear((0..jobs).map(|job| (5 + datum(seed + job * agents + agent, 20), rows[job][agent])))
    };
    rows.iter().for_each(|row| model.post(exactly_one(row.iter().map(|x| x.ge(1)))));
    (0..agents).for_each(|agent| model.post(weighted(agent, 0).le(12 * jobs / agents)));
    model.minimize(sum((0..agents).map(|agent| weighted(agent, 1 << 20))));
    model
}

/// Routes on one circuit, whose first nodes are depots. A load is passed on to the successor, or taken from it.
fn routes(customers: usize, vehicles: usize, is_passed_on: bool) -> Model {
    let (mut model, count) = (Model::new(), customers + vehicles);
    let demands: Vec<i64> = (0..count).map(|node| if node < vehicles { 0 } else { 5 + datum(node, 15) }).collect();
    let room = demands.iter().sum::<i64>() * 5 / 4 / vehicles as i64;
    let next: Vec<IntVar> = (0..count).map(|_| model.int_var(0..count)).collect();
    let loads: Vec<IntVar> = (0..count).map(|node| model.int_var(0..=if node < vehicles { 0 } else { room })).collect();
    model.post(circuit(&next));
    for node in 0..count {
        let later = element(&loads, next[node]);
        match is_passed_on {
            true => model.post(next[node].lt(vehicles) | later.eq(loads[node] + element(&demands, next[node]))),
            false if node >= vehicles => model.post(loads[node].eq(later + demands[node])),
            false => {}
        }
    }
    let distance = |a: usize, b: usize| {
        [0, 1].map(|axis| {
            (datum(2 * a.max(vehicles - 1) + axis + 7, 50) - datum(2 * b.max(vehicles - 1) + axis + 7, 50)).abs()
        })
    };
    model.minimize(sum((0..count).map(|a| element((0..count).map(|b| distance(a, b).iter().sum::<i64>()), next[a]))));
    model
}

/// Tasks on a resource, to end soonest.
fn project(tasks: usize) -> Model {
    let mut model = Model::new();
    let starts: Vec<IntVar> = (0..tasks).map(|_| model.int_var(0..10 * tasks)).collect();
    let length = |task: usize| 1 + datum(task, 6);
    model.post(cumulative(
        (0..tasks).map(|task| (starts[task], length(task))),
        (0..tasks).map(|task| 1 + datum(task + 9, 3)),
        4,
    ));
    (3..tasks).for_each(|task| model.post((starts[task / 3] + length(task / 3)).le(starts[task])));
    model.minimize(max((0..tasks).map(|task| starts[task] + length(task))));
    model
}

/// Items in the fewest bins.
fn packing(items: usize) -> Model {
    let mut model = Model::new();
    let bins: Vec<IntVar> = (0..items).map(|_| model.int_var(0..items)).collect();
    model.post(bin_packing(&bins, (0..items).map(|item| 20 + datum(item, 50)), vec![100; items]));
    model.minimize(max(&bins));
    model
}

fn value(model: impl Into<Arc<Model>>, options: Options) -> Option<i64> {
    run(model, options).0.objective()?.value()
}

#[test]
fn local_search_alone_reaches_the_optimum_and_does_not_claim_it() {
    let models = [tardiness(8), assignment(12, 3), routes(6, 2, true), routes(6, 2, false), project(8), packing(9)];
    for (place, model) in models.map(Arc::new).into_iter().chain([tour(12)]).enumerate() {
        let (search, _) = run(model.clone(), alone(30_000));
        assert_eq!(search.objective().unwrap().value(), value(model, Options::default()), "model {place}");
        assert_eq!(search.status(), Status::Feasible);
        assert!(search.contributions().iter().all(|it| it.name == "local_search"));
    }
}

#[test]
fn local_search_alone_proves_nothing_infeasible() {
    let mut empty = Model::new();
    let x = empty.int_var(0..3);
    empty.post(x.gt(5));
    for (model, threads) in [(pigeons(4, 1), 1), (pigeons(4, 1), 3), (empty, 1)] {
        let (search, _) = run(model, alone(500).threads(threads));
        assert_eq!((search.status(), search.is_exhausted()), (Status::Unknown, false));
    }
}

#[test]
fn local_search_alone_keeps_assumptions_and_refuses_what_it_cannot_do() {
    let (model, q) = queens(30);
    let facts = [
        Decision::assign(q[0], 7),
        Decision::at_least(q[1], 20),
        Decision::at_most(q[2], 3),
        Decision::remove(q[2], 0),
    ];
    let found = run(model.clone(), facts.into_iter().fold(alone(100_000), Options::assume)).1.unwrap();
    let rows = [0, 1, 2].map(|at| found.int(q[at]).unwrap());
    assert!(rows[0] == 7 && rows[1] >= 20 && (1..=3).contains(&rows[2]), "{rows:?}");
    assert!(alone(1).shard(0, 2).check(&model).unwrap_err().to_string().contains("local search alone"));
    let mut continuous = Model::new();
    let x = continuous.real_var(0.0..=1.0);
    continuous.minimize_real(x);
    assert!(alone(1).check(&continuous).unwrap_err().to_string().contains("real unknowns"));
}

#[test]
fn routes_need_chains_and_moves_that_keep_the_circuit() {
    for is_passed_on in [true, false] {
        let model = Arc::new(routes(40, 6, is_passed_on));
        let cost = |options: Options| value(model.clone(), options).unwrap_or(i64::MAX);
        let full = cost(alone(20_000));
        assert!(full + full / 5 < cost(alone(20_000).param("local_chain_steps", 0).param("local_greedy_steps", 0)));
        assert!(full + full / 5 < cost(alone(20_000).param("local_structures", false)));
    }
}

#[test]
fn local_search_finds_a_first_solution_where_the_tree_is_slow_to() {
    let (search, first) = run(
        routes(60, 8, true),
        Options::default()
            .solution_limit(1)
            .param("local_head_start", 0)
            .param("finder_hope_share", 1000)
            .param("turn_work", 1000),
    );
    assert_eq!((search.status(), first.unwrap().subsolver()), (Status::Feasible, Some("local_search")));
}

#[test]
fn each_kind_of_subproblem_improves_on_a_solution_with_either_search() {
    let model = Arc::new(assignment(60, 6));
    let start = model.assignment(&run(model.clone(), alone(100_000).solution_limit(1)).1.unwrap().snapshot());
    for (kind, is_relaxed) in (0..7).map(|kind| (kind, kind % 2 == 0)) {
        // The relaxation must solve its root for one kind, and must not find the solutions.
        let options =
            only("subproblems", shrunk()).param("subsolver_relaxation", kind == 3).param("relaxation_most_share", 0.2);
        let options = options.param("subproblem_kinds", 1 << kind).param("subproblem_relaxation", is_relaxed);
        let (search, _) = run(model.clone(), options.hint(&start).param("subproblem_work", 50_000).failure_limit(400));
        let found = search.contributions().iter().find(|it| it.name == "subproblems").unwrap().solutions;
        assert!(found >= 2, "kind {kind}: {:?}", search.contributions());
    }
}

#[test]
fn a_monitor_hears_of_every_solution_whoever_finds_it() {
    let model = Arc::new(assignment(20, 4));
    let xs = crate::portfolio::presolved::Presolved::new(&model, &Options::default(), &Default::default());
    let xs = xs.unwrap().unwrap().flat.interface.declared.clone();
    for (name, options) in [("local_search", alone(3000)), ("subproblems", only("subproblems", shrunk()))] {
        let (heard, xs) = (Arc::new(std::sync::Mutex::new(Vec::new())), xs.clone());
        let log = heard.clone();
        let monitor = move |event: Event, node: &Node| {
            if event == Event::Solution {
                let values: Vec<i64> = xs.iter().map(|x| node.value(*x).unwrap()).collect();
                log.lock().unwrap().push((values, node.objective().unwrap().value().unwrap()));
            }
        };
        let mut search = Search::new(model.clone(), options.monitor(monitor)).unwrap();
        let given: Vec<Solution> = std::iter::from_fn(|| search.next_solution()).collect();
        assert!(given.iter().any(|solution| solution.subsolver() == Some(name)));
        let given: Vec<_> = given.iter().map(|it| (it.values.integers.clone(), it.objectives()[0])).collect();
        assert_eq!(*heard.lock().unwrap(), given);
    }
}

#[test]
fn a_users_propagator_is_never_passed_over() {
    use crate::propagator::{
        Change, Context, Contradiction, Cost, Progress, Propagator, Subscriptions, View, because, custom,
    };
    struct AtLeastThree(View);
    impl Propagator for AtLeastThree {
        fn subscribe(&self, to: &mut Subscriptions) {
            to.add(self.0, Change::Bounds);
        }
        fn cost(&self) -> Cost {
            Cost::Sorting
        }
        fn propagate(&mut self, context: &mut Context) -> Result<Progress, Contradiction> {
            context.set(self.0.at_least(3), because(|_| {}))?;
            Ok(Progress::Entailed)
        }
    }
    let mut model = assignment(12, 3);
    let x = model.int_var(0..9);
    // Its test lets anything through.
    model.post(custom([x], |_| true, |views, _| AtLeastThree(views[0])));
    let mut search = Search::new(Arc::new(model), only("local_search", shrunk())).unwrap();
    assert!(std::iter::from_fn(|| search.next_solution()).all(|solution| solution.int(x).unwrap() >= 3));
    assert_eq!(search.status(), Status::Optimal);
}

#[test]
fn a_model_that_is_narrowed_and_not_presolved_again_keeps_the_values_that_were_fixed() {
    for_each_seed(200, |rng| {
        // Once the first cost is settled, the relaxation starts again on what is left.
        let puzzle = Puzzle::new(rng).with_goals(2, rng);
        let options = only("relaxation", unaided()).param("subsolver_subproblems", true);
        let (_, best) = run(puzzle.model.clone(), options.param("subproblem_head_start", 1_u64 << 40));
        assert_eq!(best.map(|best| best.objectives()), puzzle.best());
    });
}
