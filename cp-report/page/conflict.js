// The constraints that cannot hold together.

function showConflict(conflict) {
  if (!conflict) {
    const advice = "Give Report::conflict_time more, or use problem.explain() or fzn-cp --explain.";
    reveal("conflict", html("p", {}, `No conflict was found in the time allowed. ${advice}`));
    return;
  }
  const { constraints, domains, isMinimal } = conflict;
  const count = constraints.items.length + constraints.omitted;
  const lead =
    ["The domains and the background alone have no solution.", "This constraint cannot hold:"][count] ??
    `These ${number(count)} constraints cannot hold together${isMinimal ? ", though without any one of them the rest can" : ""}:`;
  reveal(
    "conflict",
    html("p", {}, lead),
    citations(constraints, "failed"),
    domains.items.length > 0 && [html("p", {}, "These domains take part:"), citations(domains)],
    !isMinimal && html("p", { class: "notice" }, "The time ran out, so fewer constraints may be enough."),
  );
}
