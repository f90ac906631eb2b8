/** The search trees, a round beside a round, as they stand at a step. What is still to come is faint. */
import { counted } from "../../../report/format.js";
import { CHARACTER_WIDTH, chart, type Frame, legend, shorten } from "../../../report/html/axes.js";
import { type Content, html, type Markup } from "../../../report/html/markup.js";
import { note } from "../../../report/html/page.js";
import { nodeTitle } from "../../explain/narrate.js";
import type { Step } from "../../explain/steps.js";
import { figure, SITE_NAMING, within } from "../../explain/wording.js";
import type { TreeNode } from "../../trace/replay.js";

const FRAME: Frame = { width: 640, height: 250, left: 24, right: 616, top: 26, bottom: 238 };
/** Above this many nodes, those of a kind are drawn as one shape, and cannot be clicked. */
const FEW_NODES = 400;
const MOST_LEVEL_HEIGHT = 56;
const MOST_LEAF_WIDTH = 130;
/** The least room, across and down, in which a node's branching is written beside it. */
const LABEL_ROOM = [44, 19];

const KINDS = {
  open: { label: "being solved", style: "s6 open", shape: "circle" },
  branched: { label: "branched", style: "s7 mark", shape: "circle" },
  integer: { label: "whole point", style: "s2 mark", shape: "diamond" },
  bound: { label: "at the cutoff", style: "s0 mark", shape: "square" },
  infeasible: { label: "infeasible", style: "s1 mark", shape: "triangle" },
  unbounded: { label: "unbounded", style: "s4 mark", shape: "triangle" },
  numerical: { label: "unsettled", style: "s3 mark", shape: "circle" },
} as const;

function outline(kind: TreeNode["outcome"], x: number, y: number, r: number): Markup {
  const shapes = {
    circle: () => html`M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`,
    square: () => html`M${x - r} ${y - r}h${2 * r}v${2 * r}h${-2 * r}z`,
    diamond: () => html`M${x} ${y - 1.4 * r}L${x + 1.4 * r} ${y} ${x} ${y + 1.4 * r} ${x - 1.4 * r} ${y}z`,
    triangle: () => html`M${x} ${y - 1.2 * r}L${x + 1.2 * r} ${y + r}h${-2.4 * r}z`,
  };
  return shapes[KINDS[kind].shape]();
}

export class TreeView {
  private readonly places = new Map<TreeNode, { x: number; y: number }>();
  private readonly leafWidth: number;
  private readonly levelHeight: number;
  private readonly radius: number;

  constructor(private readonly roots: readonly TreeNode[]) {
    let leaves = 0;
    let deepest = 0;
    // Leaves go side by side, the lower branch first, and a parent goes midway above its children.
    const place = (node: TreeNode, y: number): number => {
      const children = node.children.toSorted(
        (a, b) => (a.opening.lower ?? -Infinity) - (b.opening.lower ?? -Infinity),
      );
      const xs = children.map((child) => place(child, y + 1));
      const x = xs.length === 0 ? leaves++ : (xs[0] + xs[xs.length - 1]) / 2;
      deepest = Math.max(deepest, y);
      this.places.set(node, { x, y });
      return x;
    };
    for (const root of roots) place(root, 0);
    this.leafWidth = Math.min(MOST_LEAF_WIDTH, (FRAME.right - FRAME.left) / leaves);
    this.levelHeight = Math.min(MOST_LEVEL_HEIGHT, (FRAME.bottom - FRAME.top) / deepest);
    this.radius = Math.max(1.2, Math.min(6, this.leafWidth / 2.6, this.levelHeight / 2.6));
    for (const spot of this.places.values()) {
      spot.x = FRAME.width / 2 + (spot.x - (leaves - 1) / 2) * this.leafWidth;
      spot.y = FRAME.top + spot.y * this.levelHeight;
    }
  }

  /** `stepOf` gives the number of the step at which a node opens. */
  draw({ at, node: present }: Step, stepOf: (node: TreeNode) => number): Markup {
    const nodes = [...this.places.keys()];
    if (nodes.length === 0) return note("The root settles this problem, so there is no tree.");
    const seen = nodes.filter(({ openedAt }) => openedAt <= at);
    const path: TreeNode[] = [];
    for (let node = present; node; node = node.parent) path.push(node);
    const spot = present && this.placeOf(present);
    const drawing = [
      html`<g class="ahead">${this.layer(
        nodes.filter(({ openedAt }) => openedAt > at),
        () => "branched",
        stepOf,
      )}</g>`,
      html`<path class="path" d="${this.edges(path)}"/>`,
      this.layer(seen, (node) => (node.endedAt <= at ? node.outcome : "open"), stepOf),
      spot && html`<circle class="s6 line" cx="${spot.x}" cy="${spot.y}" r="${this.radius + 4}"/>`,
      this.labels(seen),
    ];
    const kinds = (Object.keys(KINDS) as TreeNode["outcome"][]).filter(
      (kind) => kind !== "numerical" || nodes.some(({ outcome }) => outcome === kind),
    );
    const key = legend(
      kinds.map((kind) => [
        KINDS[kind].label,
        html`<path class="${KINDS[kind].style}" d="${outline(kind, 14, 7, 4.5)}"/>`,
      ]),
    );
    return chart(`${figure(seen.length)} of ${counted(nodes.length, "node")} opened`, FRAME, drawing, key);
  }

  private placeOf(node: TreeNode) {
    return this.places.get(node) as { x: number; y: number };
  }

  private edges(nodes: readonly TreeNode[]): Content {
    return nodes.map((node) => {
      const [from, to] = [this.placeOf(node.parent ?? node), this.placeOf(node)];
      return html`M${from.x} ${from.y}L${to.x} ${to.y}`;
    });
  }

  private layer(
    nodes: readonly TreeNode[],
    kindOf: (node: TreeNode) => TreeNode["outcome"],
    stepOf: (node: TreeNode) => number,
  ): Content {
    const shape = (node: TreeNode) => outline(kindOf(node), this.placeOf(node).x, this.placeOf(node).y, this.radius);
    const marks =
      this.places.size <= FEW_NODES
        ? nodes.map(
            (node) => html`<path class="${KINDS[kindOf(node)].style}" d="${shape(node)}" data-step="${stepOf(node)}">
              <title>${nodeTitle(node.opening, SITE_NAMING)}</title></path>`,
          )
        : Object.entries(KINDS).map(
            ([kind, { style }]) =>
              html`<path class="${style}" d="${nodes.map((node) => kindOf(node) === kind && shape(node))}"/>`,
          );
    return [
      html`<path class="edge" stroke-width="${Math.min(1.2, this.radius / 3)}" d="${this.edges(nodes)}"/>`,
      marks,
    ];
  }

  private labels(seen: readonly TreeNode[]): Content {
    const roomy = this.leafWidth >= LABEL_ROOM[0] && this.levelHeight >= LABEL_ROOM[1];
    let lastRound = -Infinity;
    const rounds = this.roots.map((root, index) => {
      const { x, y } = this.placeOf(root);
      if (x - lastRound < 8 * CHARACTER_WIDTH) return undefined;
      lastRound = x;
      return html`<text class="small" x="${x}" y="${y - 13}" text-anchor="middle">round ${index + 1}</text>`;
    });
    const branchings = seen.map((node) => {
      const { opening, parent } = node;
      if (!roomy || parent === undefined || opening.variable === null) return undefined;
      const { x, y } = this.placeOf(node);
      const side = x < this.placeOf(parent).x ? -1 : 1;
      // The end of an id is what tells it from its neighbours.
      const id = [...shorten([...opening.variable].reverse().join(""), this.leafWidth / CHARACTER_WIDTH - 2)]
        .reverse()
        .join("");
      return html`<text class="small halo" x="${x + side * (this.radius + 5)}" y="${y - 2}" text-anchor="${side < 0 ? "end" : "start"}">${within(SITE_NAMING.variable(id), opening)}</text>`;
    });
    return [rounds, branchings];
  }
}
