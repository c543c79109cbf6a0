//! One run: read the model, search, and report.

use std::convert::Infallible;
use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use cp_engine::explain::Inquiry;
use cp_engine::search::StopHandle;
use cp_engine::{Options, Search, Status};

use crate::builder::{Builder, Instance};
use crate::error::Checked;
use crate::flags::Flags;
use crate::report::{Report, log};
use crate::{explain, limits, observe, output, read, watchdog};

/// Returns only with an error; otherwise the [`Report`] ends the process.
pub fn run(flags: &Flags) -> Checked<Infallible> {
    let start = Instant::now();
    let report = Report::new();
    let deadline = flags.time_limit().and_then(|limit| start.checked_add(limit));
    let grace = if flags.report.is_some() { watchdog::GRACE_WITH_PAGE } else { watchdog::GRACE };
    let stop =
        watchdog::start(report.clone(), deadline, grace).map_err(|error| format!("cannot watch the time: {error}"))?;
    let stop = StopHandle::from(stop);
    let progress = |event: &dyn Fn() -> String| {
        if flags.verbose {
            log(format_args!("{:.3} s: {}", start.elapsed().as_secs_f64(), event()));
        }
    };

    let file = flags.file.as_deref().filter(|&file| file != Path::new("-"));
    let source = file.map_or("standard input".into(), Path::to_string_lossy);
    let watch = observe::watch(flags.report.as_deref(), file)?;
    let Instance {
        mut model,
        outputs,
        strategy,
        is_optimization,
        int_variables,
        bool_variables,
        float_variables,
        set_variables,
        warnings,
    } = load(file, Builder::new(flags.explain || flags.report.is_some()))
        .map_err(|fault| format!("{source}: {fault}"))?;
    warnings.iter().for_each(|warning| log(format_args!("warning: {source}: {warning}")));
    progress(&|| {
        let others = format!("{float_variables} float and {set_variables} set variables");
        format!("read {int_variables} integer, {bool_variables} Boolean, {others}")
    });

    let limit = flags.solution_limit(is_optimization);
    let (shard, shards) = flags.shard.unwrap_or((0, 1));
    let mut options = strategy.apply(Options::default(), flags.free_search).stop_handle(&stop);
    options = options.learning(!flags.no_learning).seed(flags.random_seed.unwrap_or(0) as u64).shard(shard, shards);
    options =
        options.threads(flags.parallel.unwrap_or(1)).reproducible(flags.reproducible).presolve(!flags.no_presolve);
    if flags.check_solutions {
        options = options.check_solutions(true);
    }
    if limit == Some(1) {
        options = options.first_solution();
    }
    if flags.report.is_some() {
        observe::name_outputs(&mut model, &outputs);
    }
    let (options, watched) = watch.attach(&model, options);
    let model = Arc::new(model);
    let mut search = Search::new(model.clone(), options).map_err(|error| format!("{source}: {}", error.kind()))?;
    let init_time = start.elapsed();
    progress(&|| "searching".into());

    let mut count = 0;
    while limit != Some(count)
        && let Some(solution) = search.next_solution()
    {
        count += 1;
        let mut assignments = output::format(&outputs, &solution)?;
        if !solution.certainty().is_proved() {
            assignments.push_str("% Not proved: a tiny box around these floats could not be ruled out.\n");
        }
        if is_optimization && !flags.all_solutions && !flags.intermediate {
            report.hold_solution(assignments);
        } else {
            report.print_solution(&assignments);
        }
        progress(&|| match search.objective().and_then(|objective| objective.value()) {
            Some(value) => format!("solution {count}, objective {value}"),
            None => format!("solution {count}"),
        });
    }
    progress(&|| search.stats().to_string());
    let solve_time = start.elapsed() - init_time;
    search.tell_of_stop();
    if watched.report_error().is_some() {
        report.note_failure();
    }

    if flags.explain && search.status() == Status::Infeasible {
        report.note_unsatisfiable();
        match Inquiry::new(model).by_label().stop_handle(&stop).conflict() {
            Ok(conflict) => report.print_comments(&conflict.as_ref().map(explain::format).unwrap_or_default()),
            Err(error) => log(format_args!("warning: no explanation: {error}")),
        }
    }

    let variables = [
        ("intVariables", int_variables),
        ("boolVariables", bool_variables),
        ("floatVariables", float_variables),
        ("setVariables", set_variables),
    ];
    let mut lines = Vec::new();
    if flags.statistics {
        lines = statistics(&search, init_time, solve_time);
        lines.extend(variables.map(|(name, count)| (name, count.to_string())));
    }
    let is_gap_open = search.real_objective().is_some() && search.status() == Status::Feasible;
    report.finish(search.is_exhausted() && !is_gap_open && shards == 1 && limit != Some(count), &lines)
}

fn load(file: Option<&Path>, builder: Builder) -> Checked<Instance> {
    let instance = match file {
        None => read::read_into(io::stdin().lock(), builder),
        Some(path) => {
            let file = File::open(path).map_err(|error| error.to_string())?;
            limits::INPUT.check(file.metadata().map_or(0, |metadata| metadata.len()))?;
            read::read_into(file, builder)
        }
    };
    instance.map_err(|fault| fault.to_string())
}

/// The search's statistics, under MiniZinc's names.
fn statistics(search: &Search, init_time: Duration, solve_time: Duration) -> Vec<(&'static str, String)> {
    let stats = search.stats();
    let counts = [
        ("nSolutions", stats.solutions),
        ("nodes", stats.nodes),
        ("failures", stats.failures),
        ("restarts", stats.restarts),
        ("propagations", stats.propagations),
        ("nogoods", stats.nogoods),
        ("peakDepth", stats.peak_depth),
        ("propagators", stats.propagators),
        ("variables", stats.variables),
    ];
    let times = [("initTime", init_time), ("solveTime", solve_time)];
    let mut lines = Vec::from(times.map(|(name, time)| (name, format!("{:.6}", time.as_secs_f64()))));
    if let Some(objective) = search.objective() {
        lines.extend(objective.value().map(|value| ("objective", value.to_string())));
        lines.push(("objectiveBound", objective.bound().to_string()));
    }
    if let Some(objective) = search.real_objective() {
        lines.extend(objective.value().map(|value| ("objective", format!("{value:?}"))));
        lines.extend(
            Some(objective.bound())
                .filter(|bound| bound.is_finite())
                .map(|bound| ("objectiveBound", format!("{bound:?}"))),
        );
    }
    lines.extend(counts.map(|(name, count)| (name, count.to_string())));
    lines
}
