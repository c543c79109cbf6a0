// Making elements and writing numbers. A string only ever becomes a text node, so nothing in the data is markup.

const byId = (id) => document.getElementById(id);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  for (const child of children.flat(Infinity)) if (child) element.append(child);
  return element;
}

/** Children may be nested in arrays, and falsy ones are left out. */
const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

function setChildren(element, ...children) {
  element.replaceChildren();
  fill(element, {}, children);
}

/** Shows a section, and adds `children` to it. */
function reveal(id, ...children) {
  byId(id).hidden = false;
  return fill(byId(id), {}, children);
}

/** Calls `draw` now, and whenever the width of `element` changes. */
function drawToWidth(element, draw) {
  let width = element.clientWidth;
  draw();
  addEventListener("resize", () => {
    if (width === element.clientWidth) return;
    width = element.clientWidth;
    draw();
  });
}

const NUMBER_FORMAT = new Intl.NumberFormat("en", { maximumFractionDigits: 12 });
const number = (value) => NUMBER_FORMAT.format(value + 0);
const plural = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
const shorten = (text, length) => (text.length > length ? `${text.slice(0, length - 1)}…` : text);

function duration(seconds) {
  if (seconds === 0) return "0";
  const [scale, unit] = seconds >= 1 ? [1, "s"] : seconds >= 1e-3 ? [1e3, "ms"] : [1e6, "µs"];
  return `${number(Number((seconds * scale).toPrecision(3)))} ${unit}`;
}

/** About `count` round numbers from `low` to `high`, no closer than `leastStep`. */
function ticks(low, high, count, leastStep = 0) {
  const rough = Math.max((high - low) / count, leastStep);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.ceil(low / step);
  const length = Math.min(Math.floor(high / step) - first + 1, 50);
  return Array.from({ length }, (_, index) => Number(((first + index) * step).toPrecision(15)));
}

const omission = (count, noun) => count > 0 && html("p", { class: "note" }, `Left out for size: ${plural(count, noun)}.`);

/** A constraint as it was written. Its place is a link if there is a `target`. */
function citation({ place, label, text, loops }, target) {
  const where = place && (target ? html("a", { href: `#${target}` }, place) : html("span", {}, place));
  const notes = [where, label && html("span", { class: "label" }, label), loops && html("span", {}, loops)];
  return html("div", { class: "citation" }, text && html("code", {}, text), html("p", { class: "note" }, notes));
}

function citations({ items, omitted }, tone = "") {
  const rows = items.map((item) => html("li", {}, citation(item)));
  return [html("ul", { class: `citations ${tone}` }, rows), omission(omitted, "more line")];
}
