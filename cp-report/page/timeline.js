// The best value and the bound over time. A point is [seconds, best, bound, finder of the best, finder of the bound].

/** The values to show. Unless the whole range is wanted, the poor values of the first moments run off the chart. */
function valueRange(points, seconds, isWhole) {
  const firstSolution = points.find(([, best]) => best !== null)?.[0] ?? points[0][0];
  const settled = points.findLastIndex(([time]) => time <= firstSolution + (seconds - firstSolution) / 20);
  const values = points.slice(isWhole ? 0 : Math.max(settled, 0)).flatMap(([, best, bound]) => [best, bound].filter((v) => v !== null));
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const margin = (high - low) / 12 || Math.max(1, Math.abs(high) / 1000);
  return [low - margin, high + margin];
}

function drawTimeline(chart, points, seconds, isWhole) {
  const [low, high] = valueRange(points, seconds, isWhole);
  const areIntegers = points.every(([, best, bound]) => Number.isInteger(best ?? 0) && Number.isInteger(bound ?? 0));
  const levels = ticks(low, high, 6, areIntegers ? 1 : 0);
  const [width, top, bottom] = [chart.clientWidth, 6, 176];
  const [left, right] = [12 + 7 * Math.max(1, ...levels.map((level) => number(level).length)), width - 24];
  const x = (time) => left + ((right - left) * time) / seconds;
  const y = (value) => Math.min(1e4, Math.max(-1e4, bottom - ((bottom - top) * (value - low)) / (high - low)));

  const series = (name, column) => {
    const known = points.filter((point) => point[column] !== null);
    const changes = known.filter((point, index) => point[column] !== known[index - 1]?.[column]);
    const steps = changes.map((point, index) => `${index ? "H" : "M"}${x(point[0])} ${index ? "V" : ""}${y(point[column])}`);
    const dot = (point) =>
      svg("circle", { class: "point", cx: x(point[0]), cy: y(point[column]), r: changes.length > 60 ? 1.5 : 3 },
        svg("title", {}, `${name} ${number(point[column])} after ${duration(point[0])}, by ${point[column + 2] ?? "propagation"}`));
    const line = changes.length > 0 && svg("path", { class: "series", d: `${steps.join("")}H${right}` });
    return svg("g", { class: name, "clip-path": "url(#plot)" }, line, changes.map(dot));
  };
  chart.setAttribute("height", bottom + 20);
  setChildren(
    chart,
    svg("clipPath", { id: "plot" }, svg("rect", { width, height: bottom })),
    levels.map((level) => [
      svg("line", { class: "grid", x1: left, x2: right, y1: y(level), y2: y(level) }),
      svg("text", { x: left - 6, y: y(level) + 4, "text-anchor": "end" }, number(level)),
    ]),
    ticks(0, seconds, width / 90).map((time) => [
      svg("line", { class: "grid", x1: x(time), x2: x(time), y1: top, y2: bottom }),
      svg("text", { x: x(time), y: bottom + 15, "text-anchor": "middle" }, duration(time)),
    ]),
    series("bound", 2),
    series("best", 1),
  );
}

function showTimeline(timeline, seconds) {
  const points = timeline.filter(([, best, bound]) => best !== null || bound !== null);
  if (points.length === 0) return;
  const chart = reveal("timeline").querySelector("svg");
  const draw = () => drawTimeline(chart, points, seconds, byId("whole-range").checked);
  byId("whole-range").addEventListener("change", draw);
  drawToWidth(chart, draw);
}
