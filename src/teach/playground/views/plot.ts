/** A model with two variables, drawn: its feasible region and integer points, and where the solve stands in it. */
import type { NamedModel } from "../../../lp/model.js";
import {
  CHARACTER_WIDTH,
  chart,
  horizontalAxis,
  legend,
  marker,
  scaleOver,
  shorten,
  verticalAxis,
} from "../../../report/html/axes.js";
import { type Content, html, type Markup } from "../../../report/html/markup.js";
import { textWidth } from "../dom.js";
import { frameOver, LABEL_SIZE } from "./frame.js";
import { along, boundStrip, clip, contains, crossings, edgesOf, endsOf, type Spot, type Strip } from "./polygon.js";

export interface Scene {
  readonly title: string;
  /** The points visited on the way to the present one, which is the last. `label` names that one. */
  readonly path: readonly Spot[];
  readonly label?: string;
  /** Where the pivot is about to lead, or the direction in which nothing is in the way. */
  readonly next?: Spot;
  readonly ray?: Spot;
  readonly cuts: readonly (Strip & { readonly name: string })[];
  /** The branchings that make the present node, and those of each node that waits. */
  readonly branches: readonly Strip[];
  readonly waiting: readonly (readonly Strip[])[];
  /** The band between two integers that a branching is about to remove. */
  readonly split?: Strip;
  readonly incumbent?: Spot;
}

const HEIGHT = { least: 320, most: 470, share: 0.9 };
/** The room around the points of interest, as a share of their spread: in a region that is closed, and in one that is not. */
const ROOM = { closed: 0.15, open: 0.6 };
/** Integer points closer together than this many pixels would be a grey wash. */
const LEAST_SPACING = 7;
const ARROW = { length: 42, head: 10 };
/** The colours of the rows. The others are kept for the region, cuts, branches and the incumbent. */
const ROW_COLOURS = ["s0", "s3", "s5", "s7"];
/** Where along its line a name is tried, and how far it keeps from what it names. */
const NAME_PLACES = [0.12, 0.88, 0.3, 0.7, 0.5];
const CLEARANCE = 9;

/** Left, top, right and bottom, in pixels. */
type Box = readonly number[];

export class Plot {
  private readonly rows: (Strip & { readonly name: string })[];
  private readonly bounds: Strip[];
  /** By variable, the least and the most that is shown. */
  private readonly ranges: number[][];

  /** `visited` are the points that the solve passes through, which must all be in view. */
  constructor(
    private readonly model: NamedModel,
    visited: readonly Spot[],
  ) {
    const { rowStart, rowColumn, rowValue } = model;
    this.rows = model.rowNames.map((name, row) => {
      const normal = [0, 0];
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) normal[rowColumn[k]] = rowValue[k];
      return { name, normal, lower: model.rowLower[row], upper: model.rowUpper[row] };
    });
    this.bounds = [0, 1].map((variable) => boundStrip(variable, model.lower[variable], model.upper[variable]));
    const strips = [...this.rows, ...this.bounds];
    const corners = crossings(strips).filter((spot) => contains(strips, spot));
    // With no region to show, the lines that contradict each other must be seen.
    const others = corners.length > 2 ? [] : crossings(strips).filter((spot) => contains(this.bounds, spot));
    const spots = [...corners, ...others, ...visited];
    const rangesWith = (room: number) =>
      [0, 1].map((variable) => {
        const values = spots.length > 0 ? spots.map((spot) => spot[variable]) : [0];
        const [least, most] = [Math.min(...values), Math.max(...values)];
        const margin = room * (most - least || Math.max(Math.abs(most), 5));
        return [Math.min(least, Math.max(least - margin, model.lower[variable])), most + margin];
      });
    const [[left, right], [bottom, top]] = rangesWith(ROOM.closed);
    const region = clip(rectangle([left, right], [bottom, top]), strips);
    const open = region.some(
      (spot) =>
        !contains(
          [0, 1].map((j) =>
            boundStrip(j, Math.min(...corners.map((c) => c[j])) - 1e-6, Math.max(...corners.map((c) => c[j])) + 1e-6),
          ),
          spot,
        ),
    );
    this.ranges = rangesWith(open ? ROOM.open : ROOM.closed);
  }

  draw(scene: Scene, width: number): Markup {
    const { model, rows, bounds } = this;
    const { frame, y } = frameOver(
      this.ranges[1],
      width,
      Math.min(HEIGHT.most, Math.max(HEIGHT.least, HEIGHT.share * width)),
    );
    const x = scaleOver(this.ranges[0], frame.left, frame.right);
    const extents = [x, y].map(({ ticks }) => [ticks[0].value, ticks[ticks.length - 1].value]);
    const window = rectangle(extents[0], extents[1]);
    const pixel = (spot: Spot) => [x(spot[0]), y(spot[1])];
    const route = (spots: readonly Spot[]) =>
      spots.map(pixel).map(([across, down], k) => html`${k === 0 ? "M" : "L"}${across} ${down}`);
    const area = (style: string, strips: readonly Strip[]) => {
      const polygon = clip(window, strips);
      return polygon.length > 0 && html`<path class="${style}" d="${route(polygon)}z"/>`;
    };
    const segments = (strip: Strip) =>
      edgesOf(strip)
        .map((edge) => endsOf(clip(window, [edge])))
        .filter(({ length }) => length > 0);
    const lines = (style: string, strip: Strip) =>
      html`<path class="line ${style}" d="${segments(strip).map(route)}"/>`;

    const stated = [...rows, ...bounds];
    const tightened = [...stated, ...scene.cuts];
    const point = scene.path.at(-1);
    const objective = { normal: [...model.cost] };
    const level = point && { ...objective, lower: along(objective, point), upper: along(objective, point) };
    // The arrow is square to the objective's line as drawn, whatever the scales of the axes.
    const uphill = [x, y].map((scale, j) => ((model.maximize ? 1 : -1) * model.cost[j]) / (scale(1) - scale(0)));
    const onLevel = level && segments(level)[0];
    const foot = onLevel && point && this.roomiest(onLevel.map(pixel), pixel(point));
    const rayEnd = point && scene.ray && endOfRay(point, scene.ray, extents);
    const taken: Box[] = [...scene.path, ...(scene.next ? [scene.next] : [])]
      .map(pixel)
      .map((at) => around(at, CLEARANCE - 3));
    const tip = foot && uphill.map((rise, axis) => foot[axis] + (ARROW.length * rise) / Math.hypot(...uphill));
    if (foot && tip) taken.push(around(foot, CLEARANCE), around(tip, CLEARANCE));
    const write = (words: string, style: string, anchors: readonly Spot[]) =>
      placeLabel(words, style, anchors, taken, [frame.left, frame.top, frame.width, frame.bottom]);
    const name = (strip: Strip & { name: string }, style: string) =>
      segments(strip).map((ends) =>
        write(
          strip.name,
          style,
          NAME_PLACES.map((share) => between(ends.map(pixel), share)),
        ),
      );
    const colourOf = (row: number) => ROW_COLOURS[row % ROW_COLOURS.length];
    const title = (variable: number) => shorten(model.columnNames[variable], width / CHARACTER_WIDTH / 2);

    const drawing = [
      verticalAxis(frame, y, title(1)),
      horizontalAxis(frame, x, title(0), true),
      area("region removed", stated),
      scene.waiting.map((branches) => area("region waiting", [...tightened, ...branches])),
      area("region", [...tightened, ...scene.branches]),
      scene.split && area("split", [...tightened, ...scene.branches, scene.split]),
      rows.map((row, index) => lines(colourOf(index), row)),
      scene.cuts.map((cut) => lines("s1 cut", cut)),
      [...scene.branches, ...(scene.split ? [scene.split] : [])].map((branch) => lines("s4 branch", branch)),
      this.lattice(extents, pixel, (strip) => route(endsOf(clip(window, [strip, ...stated])))),
      level && lines("s6 level", level),
      foot && tip && arrow("s6 uphill", foot, tip),
      html`<path class="path route" d="${route(scene.path)}"/>`,
      point && scene.next && arrow("s6 move", pixel(point), pixel(scene.next)),
      point && rayEnd && arrow("s6 move", pixel(point), pixel(rayEnd)),
      scene.path
        .slice(0, -1)
        .map(pixel)
        .map(([across, down]) => html`<g class="s6">${marker(0, across, down, undefined, true)}</g>`),
      scene.incumbent &&
        html`<circle class="s2 incumbent" cx="${x(scene.incumbent[0])}" cy="${y(scene.incumbent[1])}" r="10"/>`,
      point && html`<circle class="s6 mark vertex" cx="${x(point[0])}" cy="${y(point[1])}" r="6"/>`,
      point && scene.label && write(scene.label, "s6", [pixel(point)]),
      scene.cuts.toReversed().map((cut) => name(cut, "s1")),
      rows.map((row, index) => name(row, colourOf(index))),
    ];
    const swatch = (style: string) => html`<path class="line ${style}" d="M2 7h22"/>`;
    const patch = (style: string) => html`<rect class="${style}" x="4" y="1" width="20" height="12"/>`;
    const key: (readonly [string, Content] | false)[] = [
      ["feasible", patch("region")],
      scene.waiting.length > 0 && ["waiting", patch("region waiting")],
      ["objective", swatch("s6 level")],
      ["path", html`<path class="path route" d="M2 7h22"/>`],
      scene.cuts.length > 0 && ["cut", swatch("s1 cut")],
      (scene.branches.length > 0 || scene.split !== undefined) && ["branch", swatch("s4 branch")],
      scene.incumbent !== undefined && ["best so far", html`<circle class="s2 incumbent" cx="14" cy="7" r="5"/>`],
    ];
    return chart(scene.title, frame, drawing, legend(key.filter((entry) => entry !== false)));
  }

  /** The middle of the longer part of a segment that a point divides. */
  private roomiest(ends: readonly Spot[], at: Spot): Spot {
    const distance = ([across, down]: Spot) => Math.hypot(across - at[0], down - at[1]);
    return between([at, distance(ends[0]) > distance(ends[1]) ? ends[0] : ends[1]], 0.4);
  }

  /** Dots if both variables are integers, dark where feasible. If only one is, the feasible part of each of its lines. */
  private lattice(extents: number[][], pixel: (spot: Spot) => Spot, feasiblePart: (strip: Strip) => Content): Content {
    const integers = [0, 1].filter((variable) => this.model.integer[variable]);
    const spacing = (variable: number) => Math.abs(pixel([1, 1])[variable] - pixel([0, 0])[variable]);
    if (integers.length === 0 || integers.some((variable) => spacing(variable) < LEAST_SPACING)) return undefined;
    const valuesOf = (variable: number) => {
      const [least, most] = [Math.ceil(extents[variable][0]), Math.floor(extents[variable][1])];
      return Array.from({ length: most - least + 1 }, (_, k) => least + k);
    };
    if (integers.length === 1) {
      const parts = valuesOf(integers[0]).map((value) => feasiblePart(boundStrip(integers[0], value, value)));
      return html`<path class="lattice feasible" stroke-width="2.5" d="${parts}"/>`;
    }
    const spots = valuesOf(0).flatMap((across) => valuesOf(1).map((up) => [across, up]));
    const size = Math.min(7, spacing(0) / 2.2, spacing(1) / 2.2);
    return [false, true].map((feasible) => {
      const own = spots.filter((spot) => contains([...this.rows, ...this.bounds], spot) === feasible).map(pixel);
      return html`<path class="lattice${feasible && " feasible"}" stroke-width="${feasible ? size : size / 2}" d="${own.map(([across, down]) => html`M${across} ${down}h0`)}"/>`;
    });
  }
}

function rectangle([left, right]: readonly number[], [bottom, top]: readonly number[]): Spot[] {
  return [
    [left, bottom],
    [right, bottom],
    [right, top],
    [left, top],
  ];
}

function between([from, to]: readonly Spot[], share: number): Spot {
  return from.map((at, axis) => at + share * (to[axis] - at));
}

function around([across, down]: Spot, reach: number): Box {
  return [across - reach, down - reach, across + reach, down + reach];
}

function endOfRay(from: Spot, ray: Spot, extents: number[][]): Spot | undefined {
  const reaches = ray.map((move, axis) =>
    move === 0 ? Infinity : (extents[axis][Number(move > 0)] - from[axis]) / move,
  );
  const length = Math.min(...reaches);
  return length < Infinity ? from.map((at, axis) => at + length * ray[axis]) : undefined;
}

function arrow(style: string, [fromX, fromY]: Spot, [toX, toY]: Spot): Content {
  if (Math.hypot(toX - fromX, toY - fromY) < 1) return undefined;
  const angle = Math.atan2(toY - fromY, toX - fromX);
  const [one, other] = [0.4, -0.4].map(
    (turn) => html`${toX - ARROW.head * Math.cos(angle + turn)} ${toY - ARROW.head * Math.sin(angle + turn)}`,
  );
  return html`<path class="line ${style}" d="M${fromX} ${fromY}L${toX} ${toY}M${one}L${toX} ${toY}L${other}"/>`;
}

/** Writes beside the first anchor that has room, within `area` and clear of every box in `taken`. With no room, nothing. */
function placeLabel(words: string, style: string, anchors: readonly Spot[], taken: Box[], area: Box): Content {
  const [width, height] = [textWidth(words, LABEL_SIZE, 650) + 2, 1.4 * LABEL_SIZE];
  const boxes = anchors.flatMap(([across, down]) =>
    [across + CLEARANCE, across - CLEARANCE - width].flatMap((left) =>
      [down - CLEARANCE / 2 - height, down + CLEARANCE / 2].map((top) => [left, top, left + width, top + height]),
    ),
  );
  const inside = (box: Box) => box[0] >= area[0] && box[1] >= area[1] && box[2] <= area[2] && box[3] <= area[3];
  const clear = (box: Box) =>
    taken.every((other) => box[0] >= other[2] || other[0] >= box[2] || box[1] >= other[3] || other[1] >= box[3]);
  const box = boxes.find((one) => inside(one) && clear(one));
  if (box === undefined) return undefined;
  taken.push(box);
  return html`<text class="name halo ${style}" x="${box[0]}" y="${box[1] + LABEL_SIZE + 1}">${words}</text>`;
}
