// Draws a tree, and lets the reader move, zoom, fold and select. Only what is in view is drawn.

const TREE_MARGIN = 22;
const [WIDEST_COLUMN, TALLEST_ROW] = [240, 56];
/** The least room that unfolding leaves each node, and that keeps nodes apart enough to click. */
const [ROOMY_COLUMN, ROOMY_ROW] = [22, 26];

function nodeShape(node, x, y, r) {
  if (node.isFolded && node.children.length > 0) {
    const height = r * (1.6 + 0.45 * Math.log10(node.size));
    return `M${x} ${y - r}l${1.2 * r} ${r + height}h${-2.4 * r}z`;
  }
  if (node.fate === "failed") return `M${x - 0.85 * r} ${y - 0.85 * r}h${1.7 * r}v${1.7 * r}h${-1.7 * r}z`;
  if (node.fate === "solved") return `M${x} ${y - 1.3 * r}L${x + 1.3 * r} ${y}L${x} ${y + 1.3 * r}L${x - 1.3 * r} ${y}z`;
  return `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
}

function nodeTone(node) {
  if (!node.isFolded || node.children.length === 0) return node.fate;
  return `folded ${node.solutions > 0 ? "solved" : node.failures > 0 ? "failed" : "unexplored"}`;
}

class TreeView {
  constructor(canvas, details) {
    Object.assign(this, { canvas, details });
    this.listenToPointer();
    canvas.addEventListener("keydown", (event) => this.onKey(event));
  }

  x(node) {
    return this.left + (node.column + 0.5) * this.columnWidth;
  }

  y(node) {
    return this.top + node.row * this.rowHeight;
  }

  /** Shows the top of `tree`. */
  open(tree) {
    this.tree = tree;
    this.unfold(tree.root);
    this.selected = tree.root;
    this.layout = tree.layOut();
    this.fit();
    this.select(tree.root);
  }

  unfold(node) {
    const { clientWidth, clientHeight } = this.canvas;
    Tree.unfold(node, clientWidth / ROOMY_COLUMN, (clientHeight - 3 * TREE_MARGIN) / ROOMY_ROW - 1);
  }

  /** The column width and row height at which all that is unfolded is in view. */
  fitting() {
    return [
      Math.min(WIDEST_COLUMN, (this.canvas.clientWidth - TREE_MARGIN) / this.layout.columns),
      Math.min(TALLEST_ROW, (this.canvas.clientHeight - 3 * TREE_MARGIN) / Math.max(this.layout.rows - 1, 1)),
    ];
  }

  fit() {
    [this.columnWidth, this.rowHeight] = this.fitting();
    this.left = (this.canvas.clientWidth - this.layout.columns * this.columnWidth) / 2;
    this.top = TREE_MARGIN;
    this.draw();
  }

  /** Zooms about a point of the canvas, or else about the selected node. */
  zoom(factor, [x, y] = [this.x(this.selected), this.y(this.selected)]) {
    const [leastWidth, leastHeight] = this.fitting();
    const scaled = (size, least, most) => Math.min(most, Math.max(Math.min(least, size), size * factor));
    const [width, height] = [scaled(this.columnWidth, leastWidth, WIDEST_COLUMN), scaled(this.rowHeight, leastHeight, TALLEST_ROW)];
    this.left = x - ((x - this.left) * width) / this.columnWidth;
    this.top = y - ((y - this.top) * height) / this.rowHeight;
    [this.columnWidth, this.rowHeight] = [width, height];
    this.draw();
  }

  /** Folds or unfolds `node`, which stays where it is. */
  toggle(node) {
    const x = this.x(node);
    if (node.isFolded) this.unfold(node);
    else node.isFolded = true;
    this.layout = this.tree.layOut();
    this.columnWidth = Math.min(this.columnWidth, Math.max(ROOMY_COLUMN, this.fitting()[0]));
    this.left += x - this.x(node);
    this.bringIntoView(Tree.showsChildren(node) ? node.children[0] : node);
    this.select(node);
  }

  /** Unfolds the way to `node`, and selects it. */
  goTo(node) {
    for (const above of Tree.pathTo(node).slice(0, -1)) above.isFolded = false;
    this.layout = this.tree.layOut();
    this.bringIntoView(node);
    this.select(node);
  }

  bringIntoView(node) {
    const shift = (at, size) => (at < TREE_MARGIN || at > size - TREE_MARGIN ? size / 2 - at : 0);
    this.left += shift(this.x(node), this.canvas.clientWidth);
    this.top += shift(this.y(node), this.canvas.clientHeight);
  }

  select(node) {
    this.selected = node;
    setChildren(this.details, nodeDetails(node, () => this.toggle(node)));
    this.draw();
  }

  draw() {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const radius = Math.max(2, Math.min(7, 0.3 * this.columnWidth, 0.3 * this.rowHeight));
    const isNear = (at, size) => at > -TALLEST_ROW && at < size + TALLEST_ROW;
    const inRows = this.layout.shown.filter((node) => isNear(this.y(node), height));
    const inView = inRows.filter((node) => isNear(this.x(node), width));
    const edge = (node) => (node.parent ? `M${this.x(node.parent)} ${this.y(node.parent)}L${this.x(node)} ${this.y(node)}` : "");
    const drawNode = (node) => {
      const classes = `node ${nodeTone(node)}${node === this.selected ? " selected" : ""}`;
      return svg("path", { class: classes, d: nodeShape(node, this.x(node), this.y(node), radius) }, svg("title", {}, nodeLabel(node)));
    };
    setChildren(
      this.canvas,
      svg("path", { class: "edges", d: inRows.map(edge).join("") }),
      svg("path", { class: "edges chosen", d: Tree.pathTo(this.selected).map(edge).join("") }),
      inView.map(drawNode),
      this.rowHeight >= 16 && this.labels(inView, radius),
    );
  }

  /** A label to the right of each node that has room for it. The nodes of a row come from left to right. */
  labels(nodes, radius) {
    const CHARACTER_WIDTH = 6.6;
    const nextInRow = new Map();
    return [...nodes].reverse().map((node) => {
      const [x, text] = [this.x(node) + radius + 5, shorten(nodeLabel(node), 34)];
      const room = (nextInRow.get(node.row) ?? this.canvas.clientWidth) - x;
      nextInRow.set(node.row, this.x(node) - radius);
      return CHARACTER_WIDTH * text.length <= room && svg("text", { x, y: this.y(node) + 4 }, text);
    });
  }

  pointOf(event) {
    const { left, top } = this.canvas.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  nodeAt([x, y]) {
    const REACH = 18;
    const distance = (node) => Math.hypot(this.x(node) - x, this.y(node) - y);
    const nearest = this.layout.shown.reduce((best, node) => (distance(node) < distance(best) ? node : best));
    return distance(nearest) <= REACH ? nearest : null;
  }

  listenToPointer() {
    const LEAST_DRAG = 4;
    let grip = null;
    const listen = (type, act) => this.canvas.addEventListener(type, (event) => act(this.pointOf(event), event));
    listen("pointerdown", ([x, y], event) => {
      grip = { x, y, left: this.left, top: this.top, isDrag: false };
      this.canvas.setPointerCapture(event.pointerId);
    });
    listen("pointermove", ([x, y]) => {
      if (!grip) return;
      grip.isDrag ||= Math.hypot(x - grip.x, y - grip.y) >= LEAST_DRAG;
      if (!grip.isDrag) return;
      [this.left, this.top] = [grip.left + x - grip.x, grip.top + y - grip.y];
      this.draw();
    });
    listen("pointerup", (point) => {
      const node = grip && !grip.isDrag && this.nodeAt(point);
      if (node) this.select(node);
    });
    listen("lostpointercapture", () => (grip = null));
    // There is no `dblclick`, as the first click redraws the node that was pressed.
    listen("mousedown", (point, event) => {
      const node = event.detail === 2 && this.nodeAt(point);
      if (!node) return;
      grip = null;
      this.toggle(node);
    });
    listen("wheel", (point, event) => {
      // A plain scroll belongs to the page.
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY / 300), point);
    });
  }

  onKey(event) {
    const node = this.selected;
    const siblings = node.parent?.children ?? [];
    const sibling = (offset) => siblings[siblings.indexOf(node) + offset];
    const target = { ArrowUp: node.parent, ArrowDown: node.children[0], ArrowLeft: sibling(-1), ArrowRight: sibling(1) }[event.key];
    if (target) this.goTo(target);
    else if (event.key === "Enter") this.toggle(node);
    else return;
    event.preventDefault();
  }
}

function showTrees(recorded, summary) {
  if (recorded.length === 0) return;
  reveal("tree");
  if (recorded.some((tree) => tree.isCapped)) {
    const kept = recorded.reduce((sum, tree) => sum + tree.parent.length, 0);
    reveal("cap", `Recording is capped: only the first ${plural(kept, "node")} of the tree are here. `,
      `The figures above cover the whole search, of ${plural(summary.nodes, "node")}.`);
  }
  const [view, choice] = [new TreeView(byId("tree-canvas"), byId("details")), byId("which-tree")];
  setChildren(choice, recorded.map((tree) => html("option", {}, tree.name)));
  choice.hidden = recorded.length === 1;
  const open = () => {
    view.open(new Tree(recorded[choice.selectedIndex]));
    byId("next-solution").disabled = view.tree.root.solutions === 0;
  };
  choice.addEventListener("change", open);
  const actions = {
    "next-solution": () => view.goTo(view.tree.solutionAfter(view.selected)),
    "zoom-out": () => view.zoom(1 / 1.6),
    "zoom-in": () => view.zoom(1.6),
    fit: () => view.fit(),
    reset: () => view.open(view.tree),
  };
  for (const [id, act] of Object.entries(actions)) byId(id).addEventListener("click", act);
  open();
  drawToWidth(view.canvas, () => view.fit());
}
