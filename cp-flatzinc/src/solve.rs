//! One run: read the model, search, and report.

use std::collections::HashSet;
use std::convert::Infallible;
use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use cp_engine::explain::Inquiry;
use cp_engine::search::StopHandle;
use cp_engine::{MAX_VALUE, Options, Search, Status};

use crate::builder::{Builder, Instance};
use crate::error::{Checked, quote};
use crate::flags::Flags;
use crate::report::{Report, log};
use crate::statistics::Statistics;
use crate::{explain, limits, observe, output, read, watchdog};

/// Returns only with an error; otherwise the [`Report`] ends the process.
pub fn run(flags: &Flags) -> Checked<Infallible> {
    let start = Instant::now();
    let report = Report::new();
    if flags.time_limit() == Some(Duration::ZERO) {
        report.finish("");
    }
    let deadline = flags.time_limit().and_then(|limit| start.checked_add(limit));
    let grace = if flags.report.is_some() { watchdog::GRACE_WITH_PAGE } else { watchdog::GRACE };
    let stop = watchdog::start(report.clone(), deadline, flags.memory_limit(), grace)
        .map_err(|error| format!("cannot watch the time: {error}"))?;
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
        assumptions,
        is_optimization,
        may_repeat,
        int_variables,
        bool_variables,
        float_variables,
        set_variables,
        warnings,
    } = load(file, Builder::for_flags(flags)).map_err(|fault| format!("{source}: {fault}"))?;
    warnings.iter().for_each(|warning| log(format_args!("warning: {source}: {warning}")));
    progress(&|| {
        let others = format!("{float_variables} float and {set_variables} set variables");
        format!("read {int_variables} integer, {bool_variables} Boolean, {others}")
    });

    let limit = flags.solution_limit(is_optimization);
    let (shard, shards) = flags.shard;
    let mut options = strategy.apply(Options::default(), flags.free_search).stop_handle(&stop);
    options = options.learning(!flags.no_learning).seed(flags.random_seed.unwrap_or(0) as u64).shard(shard, shards);
    options =
        options.threads(flags.parallel.unwrap_or(1)).reproducible(flags.reproducible).presolve(!flags.no_presolve);
    if flags.local_search {
        options = options.local_search();
    }
    options = flags.param.iter().fold(options.confine_parts(), |options, (name, value)| options.param(name, value));
    if let Some(deadline) = deadline {
        // This only tells presolve its share. The watchdog comes first.
        options = options.time_limit((deadline.saturating_duration_since(Instant::now()) / 4).saturating_mul(5));
    }
    if let Some(most) = flags.memory_limit() {
        options = options.memory_limit(most.saturating_sub(watchdog::resident_bytes()));
    }
    if limit == Some(1) {
        options = options.first_solution();
    }
    if flags.print_presolved {
        report.finish_with(&Search::presolved(&model, &options).map_err(|error| error.kind().to_string())?);
    }
    if flags.report.is_some() {
        observe::name_outputs(&mut model, &outputs);
    }
    let (options, watched) = watch.attach(&model, options);
    let model = Arc::new(model);
    let mut search = Search::new(model.clone(), options).map_err(|error| format!("{source}: {}", error.kind()))?;
    let statistics = Statistics::new(start, [int_variables, bool_variables, float_variables, set_variables]);
    let statistics = |search: &Search| if flags.statistics { statistics.block(search) } else { String::new() };
    search.presolve_summary().iter().for_each(|summary| progress(&|| format!("presolve: {summary}")));
    progress(&|| "searching".into());

    let (mut count, mut printed) = (0, HashSet::new());
    while limit != Some(count)
        && let Some(solution) = search.next_solution()
    {
        let mut assignments = output::format(&outputs, &solution)?;
        if may_repeat && !is_optimization && !printed.insert(assignments.clone()) {
            continue;
        }
        count += 1;
        if !solution.certainty().is_proved() {
            assignments.push_str("% Not proved: a tiny box around these floats could not be ruled out.\n");
        }
        assignments += &statistics(&search);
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
    let contributions = search.contributions();
    let total = contributions.iter().map(|it| it.work).sum::<u64>().max(1);
    for it in contributions.iter().filter(|it| it.work > 0) {
        progress(&|| format!("{} {}% of the work, {} solutions", it.name, 100 * it.work / total, it.solutions));
    }
    if let Some(error) = search.error() {
        report.abandon(format_args!("{source}: {error}"));
    }
    if search.stopped_by() == Some(cp_engine::search::Limit::Memory) {
        report.print_comments(watchdog::OUT_OF_MEMORY);
    }
    let last_statistics = statistics(&search);
    let is_gap_open = search.real_objective().is_some() && search.status() == Status::Feasible;
    // Of each box of reals, only one point is printed.
    let omits_points = !is_optimization && count > 0 && model.shows_continuum();
    let is_complete = search.is_exhausted() && !is_gap_open && !omits_points && shards == 1 && limit != Some(count);
    if is_complete {
        report.note_complete();
    }
    search.tell_of_stop();
    if watched.report_error().is_some() {
        report.note_failure();
    }

    if search.is_unbounded() {
        report.finish_unbounded(&last_statistics);
    }
    if let Some(name) = search.unbounded_variable().filter(|_| search.stopped_by().is_none()) {
        let is_at_limit = |search: &Search| {
            let (integer, real) =
                (search.objective().and_then(|it| it.value()), search.real_objective().and_then(|it| it.value()));
            integer.map(|value| value as f64).or(real).is_some_and(|value| value.abs() >= (MAX_VALUE / 2) as f64)
        };
        if is_at_limit(&search) {
            report.drop_held();
        }
        report.abandon(format_args!(
            "{source}: {} has no bounds, and the answer may need a value of it beyond the solver's range; give it bounds",
            quote(name)
        ));
    }

    if is_complete && let Some(core) = assumptions.core(&search, &stop) {
        report.print_comments(&core);
    }
    if flags.explain && search.status() == Status::Infeasible {
        match Inquiry::new(model).by_label().stop_handle(&stop).conflict() {
            Ok(conflict) => report.print_comments(&conflict.as_ref().map(explain::format).unwrap_or_default()),
            Err(error) => log(format_args!("warning: no explanation: {error}")),
        }
    }
    report.finish(&last_statistics)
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
