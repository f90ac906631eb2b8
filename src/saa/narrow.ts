/**
 * The core of a problem: what is left free for answers within `room` of the root bound. Such an answer can move a column
 * only room / |reduced cost| from where the root left it. Sites that cannot move off zero are left out undrawn.
 */
import type { Run } from "../base/run.js";
import type { Steps } from "../base/steps.js";
import { extract } from "./extract.js";
import { type Guide, guideWithin } from "./guide.js";
import { type Point, pointOf } from "./problem.js";
import { Restriction } from "./restrict.js";
import type { Screen } from "./screen.js";

export class Core {
  readonly restriction: Restriction;
  readonly guide: Guide;
  /** Every answer outside the core lies at least this far above the root bound. */
  readonly leastLoss: number;

  private constructor(
    screen: Screen,
    root: Point,
    room: number,
    private readonly columns: readonly number[],
    named: boolean,
  ) {
    const { problem, sample, least, exact } = screen;
    const program = extract(problem, sample, columns, named);
    const lower = program.model.lower.slice();
    const upper = program.model.upper.slice();
    const reducedCost = Float64Array.from(columns, (column) => (exact[column] ? least[column] : 0));
    let leastLoss = columns.length < problem.columnCount ? room : Infinity;
    for (let k = 0; k < columns.length; k++) {
      const firstBarred = Math.max(1, Math.ceil(room / Math.abs(reducedCost[k])));
      if (!program.model.integer[k] || !(firstBarred <= upper[k] - lower[k])) continue;
      if (reducedCost[k] > 0) upper[k] = lower[k] + firstBarred - 1;
      else lower[k] = upper[k] - firstBarred + 1;
      leastLoss = Math.min(leastLoss, Math.abs(reducedCost[k]) * firstBarred);
    }
    this.leastLoss = leastLoss;
    this.restriction = new Restriction(program, lower, upper, sample.arena);
    const prices = Object.fromEntries(screen.prices.map(({ family, total }) => [family.name, total]));
    const point = Float64Array.from(columns, (column) => root.get(column) ?? 0);
    this.guide = guideWithin(this.restriction, { point, reducedCost, prices });
  }

  /** The screen must hold the root's prices, unless `room` is infinite. Undefined if the clock stopped first. */
  static *within(room: number, screen: Screen, root: Point, run: Run): Steps<Core | undefined> {
    const { problem, sample } = screen;
    const sites = room < Infinity ? yield* screen.sharpen(screen.suspects(room), room) : sample.low.keys();
    if (sites === undefined) return undefined;
    const columns = Array.from(Int32Array.from(new Set([...problem.standing, ...sites])).sort());
    return (yield* screen.draw(columns)) ? new Core(screen, root, room, columns, run.tracer !== undefined) : undefined;
  }

  /** The whole problem's point for a point of the core. */
  expand(values: Float64Array): Point {
    return pointOf(this.columns, this.restriction.expand(values));
  }
}
