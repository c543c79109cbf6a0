// A recorded tree: its nodes, which of them are folded, and where they lie. Trees can be very deep, so nothing recurses.

// In the order of the enums in tree.rs.
const STEPS = ["root", "decision", "refutation", "learned", "restart", "assumptions", "continuation"];
const FATES = ["unexplored", "open", "failed", "solved"];

/** More children than this are gathered in bundles. */
const MOST_CHILDREN = 12;

class Tree {
  constructor(recorded) {
    const note = (id) => recorded.notes[id - 1];
    this.nodes = recorded.parent.map((_, id) => ({
      id,
      step: STEPS[recorded.step[id]],
      fate: FATES[recorded.fate[id]],
      fact: note(recorded.fact[id]),
      culprit: note(recorded.culprit[id]),
      detail: note(recorded.detail[id]),
      parent: null,
      children: [],
      isFolded: true,
      size: 1,
      failures: 0,
      solutions: 0,
    }));
    this.root = this.nodes[0];
    // A node is recorded after its parent, so going backwards meets it with its subtree complete.
    for (const node of [...this.nodes].reverse()) {
      node.failures += Number(node.fate === "failed");
      node.solutions += Number(node.fate === "solved");
      node.children.reverse();
      Tree.bundle(node);
      if (node !== this.root) Tree.adopt(this.nodes[recorded.parent[node.id]], node);
    }
  }

  static adopt(parent, child) {
    child.parent = parent;
    parent.children.push(child);
    for (const total of ["size", "failures", "solutions"]) parent[total] += child[total];
  }

  static bundle(node) {
    while (node.children.length > MOST_CHILDREN) {
      const members = node.children;
      const length = Math.min(MOST_CHILDREN, Math.ceil(members.length / MOST_CHILDREN));
      node.children = [];
      for (let from = 0; from < members.length; from += length) {
        const totals = { size: 0, failures: 0, solutions: 0, branches: 0 };
        const bundle = { step: "bundle", fate: "unexplored", parent: node, children: [], isFolded: true, ...totals };
        for (const member of members.slice(from, from + length)) {
          Tree.adopt(bundle, member);
          bundle.branches += member.branches ?? 1;
        }
        node.children.push(bundle);
      }
    }
  }

  /** The nodes from the root down to `node`. */
  static pathTo(node) {
    const path = [];
    for (let above = node; above; above = above.parent) path.push(above);
    return path.reverse();
  }

  /** Unfolds `top`, and then level by level while at most `columns` leaves and `rows` levels show under it. */
  static unfold(top, columns, rows) {
    let [level, leaves] = [[top], 1];
    for (let depth = 0; level.length > 0; depth++) {
      leaves += level.reduce((sum, node) => sum + Math.max(node.children.length - 1, 0), 0);
      const fits = depth === 0 || (leaves <= columns && depth < rows);
      for (const node of level) node.isFolded = !fits;
      level = fits ? level.flatMap((node) => node.children) : [];
    }
  }

  /** Gives each node that shows a column and a row, and lists those nodes with parents first. */
  layOut() {
    const [shown, waiting] = [[], [this.root]];
    let [columns, rows] = [0, 0];
    while (waiting.length > 0) {
      const node = waiting.pop();
      shown.push(node);
      node.row = node.parent ? node.parent.row + 1 : 0;
      rows = Math.max(rows, node.row + 1);
      if (Tree.showsChildren(node)) waiting.push(...[...node.children].reverse());
      else node.column = columns++;
    }
    for (const node of shown.filter(Tree.showsChildren).reverse()) {
      node.column = (node.children[0].column + node.children.at(-1).column) / 2;
    }
    return { shown, columns, rows };
  }

  static showsChildren(node) {
    return !node.isFolded && node.children.length > 0;
  }

  /** The first solution that was found after `node`, or else the first of all. */
  solutionAfter(node) {
    const isSolved = (other) => other.fate === "solved";
    return this.nodes.find((other) => isSolved(other) && other.id > (node.id ?? -1)) ?? this.nodes.find(isSolved);
  }
}
