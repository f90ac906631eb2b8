/**
 * The search trees as they stand at a step, in a window that pans and zooms. What is still to come is faint.
 *
 * Labels cannot overlap or clip: each has a box of its own, wide enough for the longest, and is written only while its box
 * is large enough to read and wholly in the window.
 */
import { counted } from "../../../report/format.js";
import { legend } from "../../../report/html/axes.js";
import { type Content, html } from "../../../report/html/markup.js";
import { figure } from "../../explain/wording.js";
import { element, fill, textWidth, widthOf } from "../dom.js";
import type { FilmNode, NodeState } from "../film.js";
import { layOut } from "./tree-layout.js";

/** Sizes at full zoom, in pixels. */
const FONT = 14;
const BOX_HEIGHT = 40;
const LEVEL_HEIGHT = 58;
const PADDING = 8;
const MOST_HEIGHT = 360;
/** Below this zoom, text would be too small to read, and a node is a dot. */
const LEGIBLE = 0.72;
const MOST_ZOOM = 1.6;
const ZOOM_STEP = 1.5;
/** A pointer that moves less than this many pixels has clicked, not dragged. */
const CLICK_REACH = 4;
const KEY_PAN = 80;
const LONGEST_LABEL = 24;

const STATES: Readonly<Record<NodeState, readonly [label: string, colour: string]>> = {
  open: ["being solved", "s6"],
  waiting: ["waiting", "s4"],
  branched: ["branched", "s7"],
  integer: ["integer solution", "s2"],
  bound: ["pruned by its bound", "s0"],
  infeasible: ["infeasible", "s1"],
  unbounded: ["unbounded", "s3"],
  numerical: ["unsettled", "s3"],
};
/** So that colour is not all that tells the ways of closing apart. */
const SIGNS: Readonly<Partial<Record<NodeState, string>>> = { integer: "✓ ", bound: "✕ " };

const clamp = (value: number, least: number, most: number) => Math.min(most, Math.max(least, value));

/** The end of a long id is what tells it from its neighbours. */
function abridged(label: string): string {
  const characters = [...label];
  return characters.length > LONGEST_LABEL ? `…${characters.slice(1 - LONGEST_LABEL).join("")}` : label;
}

export class TreeView {
  /** Each node's centre, and the size of the whole, at full zoom. */
  private places = new Map<FilmNode, readonly [x: number, y: number]>();
  private size = [0, 0];
  private boxWidth = 0;
  /** The point of the tree that is in the middle of the window. The zoom is undefined until the user sets one. */
  private centre = [0, 0];
  private zoom: number | undefined = undefined;
  private step = 0;
  private present: FilmNode | undefined = undefined;

  constructor(goTo: (step: number) => void) {
    const window = element("tree");
    element("zoom-in").onclick = () => this.zoomBy(ZOOM_STEP);
    element("zoom-out").onclick = () => this.zoomBy(1 / ZOOM_STEP);
    element("zoom-fit").onclick = () => this.zoomBy(0);
    window.onpointerdown = (down) => {
      const step = (down.target as Element).closest<SVGElement>("[data-step]")?.dataset.step;
      let last = down;
      window.setPointerCapture(down.pointerId);
      window.onpointermove = (move) => {
        if (last === down && Math.hypot(move.clientX - down.clientX, move.clientY - down.clientY) < CLICK_REACH) return;
        this.pan(last.clientX - move.clientX, last.clientY - move.clientY);
        last = move;
      };
      window.onpointerup = window.onpointercancel = ({ type }) => {
        window.onpointermove = window.onpointerup = window.onpointercancel = null;
        if (type === "pointerup" && last === down && step !== undefined) goTo(Number(step));
      };
    };
    const onWheel = (event: WheelEvent) => {
      // Over a tree that needs no zooming, the wheel scrolls the page as usual.
      if (this.fit >= LEGIBLE && !event.ctrlKey) return;
      event.preventDefault();
      const { left, top, width, height } = window.getBoundingClientRect();
      const pointer = [event.clientX - left - width / 2, event.clientY - top - height / 2];
      this.zoomBy(ZOOM_STEP ** clamp(-event.deltaY / 100, -1, 1), pointer);
    };
    window.addEventListener("wheel", onWheel, { passive: false });
    const keys: Readonly<Record<string, () => void>> = {
      ArrowLeft: () => this.pan(-KEY_PAN, 0),
      ArrowRight: () => this.pan(KEY_PAN, 0),
      ArrowUp: () => this.pan(0, -KEY_PAN),
      ArrowDown: () => this.pan(0, KEY_PAN),
      "+": () => this.zoomBy(ZOOM_STEP),
      "=": () => this.zoomBy(ZOOM_STEP),
      "-": () => this.zoomBy(1 / ZOOM_STEP),
      "0": () => this.zoomBy(0),
    };
    window.onkeydown = (event) => {
      if (!Object.hasOwn(keys, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      keys[event.key]();
    };
  }

  load(roots: readonly FilmNode[]): void {
    const layout = [...layOut(roots)];
    const labels = new Set(layout.flatMap(([node]) => [node.label, ...node.history.map(detailOf)]).map(abridged));
    this.boxWidth = 2 * PADDING + [...labels].reduce((most, label) => Math.max(most, textWidth(label, FONT, 600)), 0);
    const pitch = this.boxWidth + PADDING;
    this.places = new Map(
      layout.map(([node, { across, level }]) => [node, [(across + 0.5) * pitch, (level + 0.5) * LEVEL_HEIGHT]]),
    );
    const [xs, ys] = [0, 1].map((axis) => [...this.places.values()].map((place) => place[axis]));
    this.size = [Math.max(0, ...xs) + pitch / 2, Math.max(0, ...ys) + LEVEL_HEIGHT / 2];
    this.zoom = undefined;
    this.centre = [xs[0] ?? 0, 0];
    const states = new Set(layout.flatMap(([node]) => node.history.map(({ state }) => state)));
    const swatch = (colour: string) => html`<rect class="${colour} box" x="5" y="1" width="18" height="12" rx="3"/>`;
    const used = Object.entries(STATES).filter(([state]) => states.has(state as NodeState));
    fill("tree-key", legend(used.map(([, [label, colour]]) => [label, swatch(colour)])));
  }

  /** Keeps the present node in view. */
  show(step: number, present: FilmNode | undefined): void {
    this.step = step;
    this.present = present;
    const place = present && this.places.get(present);
    const { window, scales } = this;
    const half = [this.boxWidth + PADDING, LEVEL_HEIGHT].map((extent, axis) =>
      Math.max(0, window[axis] / scales[axis] / 2 - 1.5 * extent),
    );
    if (place)
      this.centre = this.centre.map((middle, axis) =>
        clamp(middle, place[axis] - half[axis], place[axis] + half[axis]),
      );
    this.draw();
  }

  private get window(): number[] {
    return [widthOf("tree"), Math.min(MOST_HEIGHT, this.size[1])];
  }

  /** The greatest zoom, up to full size, at which the whole tree shows. */
  private get fit(): number {
    return Math.min(1, ...this.window.map((extent, axis) => extent / this.size[axis]));
  }

  /** Left to itself the view shows the whole tree, unless that would hide the labels around the present node. */
  private get shownZoom(): number {
    return Math.max(this.fit, this.zoom ?? (this.present && this.fit < LEGIBLE ? (1 + LEGIBLE) / 2 : 0));
  }

  /** Across and down. A tree that is far wider than deep keeps its levels apart, and the other way round. */
  private get scales(): number[] {
    return this.window.map((extent, axis) => Math.max(this.shownZoom, Math.min(1, extent / this.size[axis])));
  }

  private pan(...pixels: number[]): void {
    const { scales } = this;
    this.centre = this.centre.map((middle, axis) => middle + pixels[axis] / scales[axis]);
    this.draw();
  }

  /** The point that is `anchor` pixels from the window's middle stays where it is. */
  private zoomBy(factor: number, anchor = [0, 0]): void {
    const before = this.scales;
    this.zoom = clamp(this.shownZoom * factor, this.fit, MOST_ZOOM);
    const after = this.scales;
    this.pan(...anchor.map((pixels, axis) => pixels * (after[axis] / before[axis] - 1)));
  }

  private draw(): void {
    const { window, scales, size, step, present } = this;
    this.centre = this.centre.map((middle, axis) => {
      const half = Math.min(size[axis], window[axis] / scales[axis]) / 2;
      return clamp(middle, half, size[axis] - half);
    });
    const spotOf = (node: FilmNode) =>
      window.map(
        (extent, axis) => extent / 2 + ((this.places.get(node)?.[axis] ?? 0) - this.centre[axis]) * scales[axis],
      );
    const scale = Math.min(...scales);
    const half = [(this.boxWidth * scale) / 2, (BOX_HEIGHT * scale) / 2];
    const radius = clamp(Math.min(this.boxWidth * scales[0], LEVEL_HEIGHT * scales[1]) / 3, 1.5, 7);
    const drop = scale >= LEGIBLE ? half[1] : 0;
    const edges = (nodes: readonly FilmNode[]) =>
      nodes.map((node) => {
        if (node.parent === undefined) return undefined;
        const [from, to] = [spotOf(node.parent), spotOf(node)];
        return html`M${from[0]} ${from[1] + drop}L${to[0]} ${to[1] - drop}`;
      });
    const mark = (node: FilmNode): Content => {
      const spot = spotOf(node);
      const [x, y] = spot;
      const within = (side: number) =>
        spot.every((at, axis) => at >= side * half[axis] && at <= window[axis] - side * half[axis]);
      if (!within(-1)) return undefined;
      const standing = node.history.findLast((entry) => entry.step <= step);
      const shape =
        scale >= LEGIBLE
          ? html`<rect class="box" x="${x - half[0]}" y="${y - half[1]}" width="${2 * half[0]}" height="${2 * half[1]}" rx="6"/>`
          : html`<circle class="mark" cx="${x}" cy="${y}" r="${radius + (node === present ? 2 : 0)}"/>`;
      const words =
        standing &&
        scale >= LEGIBLE &&
        within(1) &&
        html`<text class="strong" x="${x}" y="${y - 4 * scale}">${abridged(node.label)}</text><text x="${x}" y="${y + 14 * scale}">${abridged(detailOf(standing))}</text>`;
      const style = standing ? STATES[standing.state][1] : "s7 ahead";
      return html`<g class="${style}${node === present && " present"}" data-step="${node.history[0].step}"><title>${node.title}</title>${shape}${words}</g>`;
    };
    const nodes = [...this.places.keys()];
    const opened = (node: FilmNode) => node.history[0].step <= step;
    const path: FilmNode[] = [];
    for (let node = present; node; node = node.parent) path.push(node);
    const title = `${figure(nodes.filter(opened).length)} of ${counted(nodes.length, "node")} opened`;
    fill("tree-title", `${title}${scale < LEGIBLE ? ". Zoom in to read them" : ""}`);
    element("tree").classList.toggle("pans", this.shownZoom > this.fit);
    fill(
      "tree",
      html`<svg viewBox="0 0 ${window[0]} ${window[1]}" role="img" aria-label="${title}" text-anchor="middle" style="font-size:${FONT * scale}px">
        <path class="edge ahead" d="${edges(nodes.filter((node) => !opened(node)))}"/><path class="edge" d="${edges(nodes.filter(opened))}"/>
        <path class="path" d="${edges(path)}"/>${nodes.map(mark)}</svg>`,
    );
  }
}

function detailOf({ state, detail }: FilmNode["history"][number]): string {
  return (SIGNS[state] ?? "") + detail;
}
