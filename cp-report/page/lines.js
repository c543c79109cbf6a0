// The model's lines, shaded by their cost.

const MEASURES = { seconds: "time", calls: "calls", prunings: "prunings", conflicts: "conflicts" };

function drawLines(table, { lines, declarations, learned, total }, measure, isByCost) {
  const learnedRow = learned.prunings + learned.conflicts > 0 ? [{ remark: "learned clauses", effort: learned }] : [];
  const cost = (row) => row.effort?.[measure] ?? 0;
  const inSourceOrder = (a, b) => a.file.localeCompare(b.file) || a.line - b.line || (a.number ?? -1) - (b.number ?? -1);
  const rows = isByCost
    ? [...lines.items, ...learnedRow].sort((a, b) => cost(b) - cost(a))
    : [...[...declarations.items, ...lines.items].sort(inSourceOrder), ...learnedRow];
  const most = Math.max(...rows.map(cost)) || 1;
  const columns = (tag, content) =>
    Object.keys(MEASURES).map((name) => html(tag, { class: name === measure ? "" : "other" }, content(name)));

  let file = "";
  const drawRow = (row) => {
    const isNewFile = row.file !== undefined && row.file !== file;
    file = row.file ?? file;
    const attributes = row.effort ? { style: `--cost: ${cost(row) / most}` } : { class: "declaration" };
    if (row.number !== undefined) attributes.id = `line-${row.number}`;
    const source = [
      row.text && html("code", {}, row.text),
      row.remark && html("em", {}, row.remark),
      row.stated > 1 && html("span", { class: "note", title: "constraints stated" }, `×${number(row.stated)} `),
      row.label && html("span", { class: "note label" }, row.label),
    ];
    return [
      isNewFile && html("tr", {}, html("td", { class: "source file", colspan: 7 }, file || "elsewhere")),
      html("tr", attributes,
        html("td", { class: "line-number" }, row.line && String(row.line)),
        html("td", { class: "source" }, source),
        html("td", {}, row.effort && `${((100 * cost(row)) / (total[measure] || 1)).toFixed(1)}%`),
        columns("td", (name) => row.effort && (name === "seconds" ? duration : number)(row.effort[name]))),
    ];
  };
  const titles = [html("th", {}, "line"), html("th", { class: "source" }), html("th", {}, "share")];
  setChildren(
    table,
    html("thead", {}, html("tr", {}, titles, columns("th", (name) => MEASURES[name]))),
    html("tbody", {}, rows.map(drawRow)),
  );
}

function showLines(profile) {
  if (profile.lines.items.length === 0) return;
  const omissions = [omission(profile.lines.omitted, "cheaper line"), omission(profile.declarations.omitted, "declaration")];
  const section = reveal("lines", omissions);
  const draw = () => drawLines(section.querySelector("table"), profile, byId("measure").value, byId("by-cost").checked);
  section.addEventListener("change", draw);
  draw();
}
