// The values of a solution. The rows of one array share a table.

const VALUES_IN_A_ROW = 20;

function valueTable(groups) {
  const { first } = groups[0];
  const heading = (name) => html("th", { scope: "row" }, name);
  const cells = (values) => values.map((value) => html("td", {}, value));
  const indices = (from, length) =>
    html("tr", {}, html("th"), Array.from({ length }, (_, at) => html("th", { scope: "col" }, String(from + at))));
  if (first === null) {
    const shown = ({ isSet, values }) => (isSet ? [`{${values.join(", ")}}`] : values);
    return html("table", {}, groups.map((group) => html("tr", {}, heading(group.name), cells(shown(group)))));
  }
  const length = Math.max(...groups.map((group) => group.values.length));
  const rows = [];
  for (let from = 0; from < length; from += VALUES_IN_A_ROW) {
    rows.push(indices(first + from, Math.min(VALUES_IN_A_ROW, length - from)));
    for (const { name, values } of groups.filter((group) => group.values.length > from)) {
      rows.push(html("tr", {}, heading(name), cells(values.slice(from, from + VALUES_IN_A_ROW))));
    }
  }
  return html("table", {}, rows);
}

function showSolution({ groups, omittedValues, isProved, violated }, { solutions, objective }) {
  const array = ({ name, first }) => `${first} ${name.split("[")[0]}`;
  const tables = [];
  for (const group of groups.items) {
    const last = tables.at(-1);
    if (last && array(last[0]) === array(group)) last.push(group);
    else tables.push([group]);
  }
  reveal(
    "solution",
    !isProved && html("p", { class: "notice" }, "Not proved: a tiny box around these reals could not be ruled out."),
    html("div", { class: "scrolls" }, tables.map(valueTable)),
    solutions > 1 && html("p", { class: "note" }, `The ${objective ? "last" : "first"} of ${number(solutions)} found.`),
    omission(groups.omitted, "row"),
    omission(omittedValues, "value"),
    violated.items.length > 0 && [html("h3", {}, "Soft constraints that it violates"), citations(violated, "bound")],
  );
}
