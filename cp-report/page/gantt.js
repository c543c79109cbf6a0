// The schedule. A bar is [row, label, start, end].

/** Numbers the distinct values in the order in which they first come. */
const numbering = (values) => new Map([...new Set(values)].map((value, index) => [value, index]));

function drawGantt(chart, bars) {
  const [ROW_HEIGHT, CHARACTER_WIDTH, GOLDEN_ANGLE] = [24, 6.5, 137.5];
  const [rows, labels] = [0, 1].map((column) => numbering(bars.map((bar) => bar[column])));
  const first = bars.reduce((least, bar) => Math.min(least, bar[2]), Infinity);
  const last = bars.reduce((most, bar) => Math.max(most, bar[3]), first + 1);
  const longestName = Math.min(24, Math.max(...[...rows.keys()].map((name) => name.length)));
  const [left, right, bottom] = [12 + CHARACTER_WIDTH * longestName, chart.clientWidth - 24, ROW_HEIGHT * rows.size];
  const x = (time) => left + ((right - left) * (time - first)) / (last - first || 1);

  const drawBar = ([row, label, start, end]) => {
    const [y, width] = [ROW_HEIGHT * rows.get(row), Math.max(x(end) - x(start), 2)];
    const caption = [label, label.split(" ").pop()].find((text) => CHARACTER_WIDTH * text.length + 2 < width);
    const style = `--hue: ${210 + GOLDEN_ANGLE * labels.get(label)}`;
    return [
      svg("rect", { x: x(start), y: y + 1, width, height: ROW_HEIGHT - 2, rx: 3, style },
        svg("title", {}, `${label} on ${row}: ${number(start)} to ${number(end)}`)),
      caption && svg("text", { class: "caption", x: x(start) + width / 2, y: y + 16, "text-anchor": "middle" }, caption),
    ];
  };
  chart.setAttribute("height", bottom + 20);
  setChildren(
    chart,
    ticks(first, last, (right - left) / 80, 1).map((time) => [
      svg("line", { class: "grid", x1: x(time), x2: x(time), y1: 0, y2: bottom }),
      svg("text", { x: x(time), y: bottom + 15, "text-anchor": "middle" }, number(time)),
    ]),
    [...rows].map(([name, row]) => svg("text", { x: 0, y: ROW_HEIGHT * row + 16 }, shorten(name, longestName))),
    bars.map(drawBar),
  );
}

function showGantt({ items, omitted }) {
  if (items.length === 0) return;
  const chart = reveal("gantt", omission(omitted, "bar")).querySelector("svg");
  drawToWidth(chart, () => drawGantt(chart, items));
}
