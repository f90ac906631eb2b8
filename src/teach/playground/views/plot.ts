/** A model with two variables, drawn: its feasible region and integer points, and where the solve stands in it. */
import type { NamedModel } from "../../../lp/model.js";
import { CHARACTER_WIDTH, chart, horizontalAxis, legend, shorten, verticalAxis } from "../../../report/html/axes.js";
import { type Content, html, type Markup } from "../../../report/html/markup.js";
import { Canvas, route } from "./canvas.js";
import {
  along,
  between,
  boundStrip,
  clip,
  contains,
  crossings,
  endsOf,
  rectangle,
  type Spot,
  type Strip,
} from "./polygon.js";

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
const ARROW_LENGTH = 42;
/** The colours of the rows. The others are kept for cuts, branches and the incumbent. */
const ROW_COLOURS = ["s0", "s3", "s5", "s7"];

const colourOf = (row: number) => ROW_COLOURS[row % ROW_COLOURS.length];

export class Plot {
  private readonly rows: (Strip & { readonly name: string })[];
  private readonly bounds: Strip[];
  /** The rows and the bounds together. */
  private readonly stated: Strip[];
  private readonly ranges: Spot[];

  constructor(
    private readonly model: NamedModel,
    private readonly scenes: readonly Scene[],
  ) {
    const { rowStart, rowColumn, rowValue } = model;
    this.rows = model.rowNames.map((name, row) => {
      const normal = [0, 0];
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) normal[rowColumn[k]] = rowValue[k];
      return { name, normal, lower: model.rowLower[row], upper: model.rowUpper[row] };
    });
    this.bounds = [0, 1].map((variable) => boundStrip(variable, model.lower[variable], model.upper[variable]));
    this.stated = [...this.rows, ...this.bounds];
    this.ranges = this.rangesOver(scenes.flatMap(({ path }) => path.slice(-1)));
  }

  /** By variable, the least and the most to show: the region's corners and the points visited, with room around them. */
  private rangesOver(visited: readonly Spot[]): Spot[] {
    const { stated, bounds, model } = this;
    const corners = crossings(stated).filter((spot) => contains(stated, spot));
    // With no region to show, the lines that contradict each other must be seen.
    const spots = [
      ...(corners.length > 2 ? corners : crossings(stated).filter((spot) => contains(bounds, spot))),
      ...visited,
    ];
    const rangesWith = (room: number) =>
      [0, 1].map((variable) => {
        const values = spots.length > 0 ? spots.map((spot) => spot[variable]) : [0];
        const [least, most] = [Math.min(...values), Math.max(...values)];
        const margin = room * (most - least || Math.max(Math.abs(most), 5));
        return [Math.min(least, Math.max(least - margin, model.lower[variable])), most + margin];
      });
    const near = rangesWith(ROOM.closed / 2).map(([least, most], variable) => boundStrip(variable, least, most));
    const open = clip(rectangle(rangesWith(ROOM.closed)), stated).some((spot) => !contains(near, spot));
    return rangesWith(open ? ROOM.open : ROOM.closed);
  }

  draw(index: number, width: number): Markup {
    const scene = this.scenes[index];
    const { rows, stated } = this;
    const canvas = new Canvas(this.ranges, width, Math.min(HEIGHT.most, Math.max(HEIGHT.least, HEIGHT.share * width)));
    const { frame, scales } = canvas;
    const title = (variable: number) => shorten(this.model.columnNames[variable], width / CHARACTER_WIDTH / 2);
    const tightened = [...stated, ...scene.cuts];
    const branches = [...scene.branches, ...(scene.split ? [scene.split] : [])];
    const point = scene.path.at(-1);
    const empty = canvas.polygon(stated).length === 0;
    const drawing = [
      verticalAxis(frame, scales[1], title(1)),
      horizontalAxis(frame, scales[0], title(0), true),
      empty && rows.map((row, place) => canvas.area(`side ${colourOf(place)}`, [row, ...this.bounds])),
      canvas.area("region removed", stated),
      scene.waiting.map((waiting) => canvas.area("region waiting", [...tightened, ...waiting])),
      canvas.area("region", [...tightened, ...scene.branches]),
      scene.split && canvas.area("split", [...tightened, ...branches]),
      rows.map((row, place) => canvas.edges(colourOf(place), row)),
      scene.cuts.map((cut) => canvas.edges("s1 cut", cut)),
      branches.map((branch) => canvas.edges("s4 branch", branch)),
      this.lattice(canvas),
      point && [this.objective(canvas, point), journey(canvas, scene, point)],
      scene.incumbent && canvas.dot("s2 incumbent", scene.incumbent, 10),
      point && scene.label && canvas.labels.write(scene.label, "s6", [canvas.pixel(point)]),
      scene.cuts.toReversed().map((cut) => canvas.name(cut, "s1")),
      rows.map((row, place) => canvas.name(row, colourOf(place))),
    ];
    const swatch = (style: string) => html`<path class="line ${style}" d="M2 7h22"/>`;
    const patch = (style: string) => html`<rect class="${style}" x="4" y="1" width="20" height="12"/>`;
    const key: (readonly [string, Content] | false | undefined)[] = [
      empty ? ["the side that a row allows", patch("side s7")] : ["feasible", patch("region")],
      scene.waiting.length > 0 && ["waiting", patch("region waiting")],
      point && ["objective", swatch("s6 level")],
      point && ["path", swatch("s6 route")],
      scene.cuts.length > 0 && ["cut", swatch("s1 cut")],
      branches.length > 0 && ["branch", swatch("s4 branch")],
      scene.incumbent && ["best so far", html`<circle class="s2 incumbent" cx="14" cy="7" r="5"/>`],
    ];
    return chart(scene.title, frame, drawing, legend(key.filter((entry) => !!entry)));
  }

  /** The line on which the objective is as at the point, and an arrow to its better side. */
  private objective(canvas: Canvas, point: Spot): Content {
    const normal = [...this.model.cost];
    const level = { normal, lower: along({ normal }, point), upper: along({ normal }, point) };
    const [ends] = canvas.segments(level);
    if (ends === undefined) return undefined;
    const at = canvas.pixel(point);
    const distance = ([x, y]: Spot) => Math.hypot(x - at[0], y - at[1]);
    const foot = between([at, distance(ends[0]) > distance(ends[1]) ? ends[0] : ends[1]], 0.4);
    // The arrow is square to the line as drawn, whatever the scales of the axes.
    const uphill = canvas.scales.map(
      (scale, j) => ((this.model.maximize ? 1 : -1) * normal[j]) / (scale(1) - scale(0)),
    );
    const beside = (side: number) =>
      uphill.map((rise, axis) => foot[axis] + (side * ARROW_LENGTH * rise) / Math.hypot(...uphill));
    const { left, right, top, bottom } = canvas.frame;
    const fits = contains([boundStrip(0, left, right), boundStrip(1, top, bottom)], beside(1));
    return [
      canvas.edges("s6 level", level),
      canvas.arrow("s6 uphill", fits ? foot : beside(-1), fits ? beside(1) : foot),
    ];
  }

  /** Dots if both variables are integers, dark where feasible. If only one is, the feasible part of each of its lines. */
  private lattice(canvas: Canvas): Content {
    const integers = [0, 1].filter((variable) => this.model.integer[variable]);
    const spacings = canvas.scales.map((scale) => Math.abs(scale(1) - scale(0)));
    if (integers.length === 0 || integers.some((variable) => spacings[variable] < LEAST_SPACING)) return undefined;
    const valuesOf = (variable: number) => {
      const [least, most] = [Math.ceil(canvas.extents[variable][0]), Math.floor(canvas.extents[variable][1])];
      return Array.from({ length: most - least + 1 }, (_, k) => least + k);
    };
    if (integers.length === 1) {
      const [variable] = integers;
      const parts = valuesOf(variable).map((value) =>
        endsOf(canvas.polygon([boundStrip(variable, value, value), ...this.stated])),
      );
      return html`<path class="lattice feasible" stroke-width="2.5" d="${parts.map(route)}"/>`;
    }
    const spots = valuesOf(0).flatMap((x) => valuesOf(1).map((y) => [x, y]));
    const size = Math.min(7, ...spacings.map((spacing) => spacing / 2.2));
    for (const spot of spots) if (contains(this.stated, spot)) canvas.labels.preferClear(canvas.pixel(spot));
    return [false, true].map((feasible) => {
      const dots = spots
        .filter((spot) => contains(this.stated, spot) === feasible)
        .map((spot) => html`${route([canvas.pixel(spot)])}h0`);
      return html`<path class="lattice${feasible && " feasible"}" stroke-width="${feasible ? size : size / 2}" d="${dots}"/>`;
    });
  }
}

/** The path so far, its present point, and an arrow to where it goes next. */
function journey(canvas: Canvas, { path, next, ray }: Scene, point: Spot): Content {
  const reaches = ray?.map((move, axis) =>
    move === 0 ? Infinity : (canvas.extents[axis][Number(move > 0)] - point[axis]) / move,
  );
  const length = Math.min(...(reaches ?? []));
  const target = ray && length < Infinity ? point.map((at, axis) => at + length * ray[axis]) : next;
  return [
    html`<path class="line s6 route" d="${route(path.map((spot) => canvas.pixel(spot)))}"/>`,
    target && canvas.arrow("move", canvas.pixel(point), canvas.pixel(target)),
    path.slice(0, -1).map((spot) => canvas.dot("s6 open", spot, 4)),
    canvas.dot("s6 mark vertex", point, 6),
  ];
}
