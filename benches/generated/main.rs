//! Generated propagators against the same constraints decomposed, and interpreted. Each run counts all solutions with
//! the same branching. It ends with a table of the best times and their ratios; the filter `table` gives only that.

mod interpreted;
mod shapes;

use std::time::{Duration, Instant};

use cp::prelude::*;
use cp::search::{Phase, ValueChoice, VariableChoice};
use criterion::{Criterion, SamplingMode};
use shapes::{Shape, all_shapes};

const FORMS: [&str; 3] = ["generated", "decomposed", "interpreted"];
/// The table takes the best of so many runs. The forms take turns, so that a slow spell of the machine hits them all.
const ROUNDS: usize = 15;

#[derive(Clone, Copy)]
struct Run {
    time: Duration,
    nodes: u64,
    solutions: u64,
}

fn run(shape: &Shape, form: &str, learning: bool) -> Result<Run, cp::Error> {
    let mut model = Model::new();
    let variables = [(); 6].map(|()| model.int_var(shape.domain.clone()));
    let mut problem = Problem::new(model)?;
    match form {
        "generated" => problem.add(model!(|_| {
            (shape.generated)(variables);
        }))?,
        "decomposed" => problem.edit(|model, ()| model.post((shape.decomposed)(variables)))?,
        _ => problem.edit(|model, ()| model.post((shape.interpreted)(variables)))?,
    }
    let phase = Phase::new(variables, VariableChoice::InputOrder, ValueChoice::Min);
    let solver = problem.solver().learning(learning).branch(phase)?;
    let start = Instant::now();
    let mut search = solver.solutions();
    let solutions = search.count_rest();
    Ok(Run { time: start.elapsed(), nodes: search.stats().nodes, solutions })
}

fn sample(criterion: &mut Criterion, shape: &Shape, learning: bool) {
    let mut group = criterion.benchmark_group(format!("{}/learning {learning}", shape.name));
    for form in FORMS {
        let time = || run(shape, form, learning).expect("the model is valid").time;
        group.sampling_mode(SamplingMode::Flat);
        group.bench_function(form, |bencher| bencher.iter_custom(|count| (0..count).map(|_| time()).sum()));
    }
}

fn best_runs(shape: &Shape, learning: bool) -> [Run; 3] {
    let round = || FORMS.map(|form| run(shape, form, learning).expect("the model is valid"));
    (1..ROUNDS).fold(round(), |best, _| {
        let next = round();
        [0, 1, 2].map(|form| std::cmp::min_by_key(best[form], next[form], |run| run.time))
    })
}

fn main() {
    let quick = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(100));
    let mut criterion = quick.measurement_time(Duration::from_secs(1)).configure_from_args();
    let mut table = Vec::new();
    for learning in [false, true] {
        let mut logs = Vec::new();
        for shape in all_shapes() {
            sample(&mut criterion, &shape, learning);
            let [generated, decomposed, interpreted] = best_runs(&shape, learning);
            assert_eq!([decomposed.solutions, interpreted.solutions], [generated.solutions; 2]);
            let ratios = [decomposed, interpreted].map(|other| other.time.div_duration_f64(generated.time));
            let nodes = [generated, decomposed, interpreted].map(|run| run.nodes);
            let (name, time) = (shape.name, generated.time);
            table.push(format!("{name:12} {time:>9.1?} {:>9.2}x {:>10.2}x   {nodes:?}", ratios[0], ratios[1]));
            logs.push(ratios.map(f64::ln));
        }
        let mean = [0, 1].map(|side| (logs.iter().map(|log| log[side]).sum::<f64>() / logs.len() as f64).exp());
        table.push(format!("learning {learning:5} mean    {:>9.2}x {:>10.2}x\n", mean[0], mean[1]));
    }
    println!("\nshape        generated decomposed interpreted   nodes\n{}", table.join("\n"));
}
