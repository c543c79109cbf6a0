// What presolve did, and each subsolver's part in the search.

function showSubsolvers({ presolve, items }) {
  const total = items.reduce((sum, { work }) => sum + work, 0) || 1;
  const row = (tag, cells) => html("tr", {}, cells.map((cell) => html(tag, {}, cell)));
  const figures = ({ name, work, solutions, bounds }) =>
    row("td", [name, `${((100 * work) / total).toFixed(1)}%`, number(solutions), number(bounds)]);
  reveal(
    "subsolvers",
    html("table", {}, html("thead", {}, row("th", ["", "work", "solutions", "bounds"])), html("tbody", {}, items.map(figures))),
    presolve && html("p", { class: "note" }, `Presolve: ${presolve}`),
  );
}
