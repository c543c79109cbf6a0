// What the page says about one node.

const STEP_TITLES = {
  root: "The top of the search",
  decision: "Decision",
  refutation: "The opposite of an exhausted decision",
  learned: "Learned from a conflict",
  restart: "Back at the top, with what is known by now",
  assumptions: "Decided in one go, as for a neighbourhood or a thread's share",
  continuation: "The search goes on from the node above",
  bundle: "Gathered to save room",
};

const OTHER_CULPRITS = {
  learned: "A clause that was learned from earlier conflicts cannot hold.",
  bound: "No solution here can be better than the best so far.",
  reals: "With the integers fixed, the reals have no further solution.",
  search: "The domains, or what the search has ruled out, leave no value.",
};

/** Of a longer path, only the end is listed. */
const MOST_STEPS_LISTED = 100;

function nodeLabel(node) {
  if (node.step === "assumptions") return plural(node.fact, "assumption");
  if (node.step === "bundle") return `${number(node.branches)} ${node.branches === 1 ? "branch" : "branches"}`;
  return node.fact ?? { root: "root", restart: "restart", continuation: "continued" }[node.step];
}

function whyItFailed({ culprit, detail }) {
  const needs = detail && html("p", {}, "It needs ", html("code", {}, detail), ", which is ruled out here.");
  if (typeof culprit === "string") return [html("p", {}, OTHER_CULPRITS[culprit]), needs];
  const target = byId(`line-${culprit.line}`)?.id;
  return [html("ul", { class: "citations failed" }, html("li", {}, citation(culprit.citation, target))), needs];
}

function nodeFate(node) {
  if (node.fate === "failed") return [html("h3", {}, "Why it failed"), whyItFailed(node)];
  if (node.children.length > 0 && node.fate !== "solved") return [];
  const solved = node.detail ? `A solution, with objective ${node.detail}.` : "A solution.";
  return [html("h3", {}, "Result"), html("p", {}, node.fate === "solved" ? solved : "Nothing is recorded below it.")];
}

function nodeDetails(node, toggleFold) {
  const steps = Tree.pathTo(node).filter((above) => above.fact !== undefined);
  const listed = steps.slice(-MOST_STEPS_LISTED);
  const below = `${plural(node.size, "node")}, ${plural(node.failures, "failure")}, ${plural(node.solutions, "solution")}`;
  const button = html("button", { id: "fold" }, node.isFolded ? "Unfold" : "Fold");
  button.addEventListener("click", toggleFold);
  const item = (step) => html("li", {}, html("code", {}, nodeLabel(step)), step.step === "learned" && " learned");
  return [
    html("h3", {}, STEP_TITLES[node.step]),
    html("code", {}, nodeLabel(node)),
    nodeFate(node),
    node.children.length > 0 && [html("h3", {}, "From here down"), html("p", {}, below), button],
    steps.length > 1 && [html("h3", {}, "Path"), html("ol", { start: steps.length - listed.length + 1 }, listed.map(item))],
  ];
}
