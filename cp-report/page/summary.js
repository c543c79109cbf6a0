// The status, the statistics and the warnings.

function verdict({ status, isExhausted, stoppedBy, objective, solutions }) {
  const stop = stoppedBy ? `The search was ended by ${stoppedBy}` : "The search ended";
  if (status === "optimal") return "No better solution exists.";
  if (status === "infeasible") return "No solution exists.";
  if (status === "unknown") return `${stop} before it found a solution, or a proof that there is none.`;
  if (objective) return `${stop}. A better solution may exist.`;
  if (isExhausted) return `The search is complete, with ${plural(solutions, "solution")}.`;
  return stoppedBy ? `${stop}. More solutions may exist.` : "A solution was found. More may exist.";
}

function showSummary(title, summary) {
  document.title = title;
  byId("title").textContent = title;
  fill(byId("status"), { class: summary.status }, [summary.status]);
  byId("verdict").textContent = verdict(summary);

  const objective = summary.status === "infeasible" ? null : summary.objective;
  const figures = [
    ["best", objective?.best],
    ["bound", objective?.bound],
    ["gap", objective?.gap],
    ["time", duration(summary.seconds)],
    ...["solutions", "nodes", "conflicts"].map((name) => [name, number(summary[name])]),
  ];
  const figure = ([name, value]) => value && html("div", {}, html("dt", {}, name), html("dd", {}, value));
  setChildren(byId("figures"), figures.map(figure));
  byId("more-figures").textContent = [
    plural(summary.threads, "thread"),
    plural(summary.restarts, "restart"),
    plural(summary.learned, "learned clause"),
    plural(summary.propagations, "propagation"),
    `depth ${number(summary.depth)}`,
    `${plural(summary.variables, "variable")} and ${plural(summary.propagators, "propagator")} in the engine`,
  ].join(" · ");
}

function showWarnings({ items, omitted }) {
  if (items.length === 0) return;
  reveal("warnings", items.map((text) => html("p", { class: "notice" }, text)), omission(omitted, "warning"));
}
