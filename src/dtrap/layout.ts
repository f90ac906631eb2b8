/**
 * Which column stands for what, and the way between allocations and points.
 *
 * The columns are each site's units, and then a slack for each soft threshold. Differing resources add those of
 * saa/model/resources.ts, which count them by grade: a grade is all the resources of one viability.
 */
import type { Point, Resources } from "../saa/model/problem.js";
import { greatestOf } from "../saa/model/program.js";
import { gradeColumn, placeOf } from "../saa/model/resources.js";
import type { Instance } from "./instance.js";
import type { Allocation } from "./problem.js";

export class Layout {
  readonly columnCount: number;
  readonly resources: Resources | undefined = undefined;
  /** By grade: the ids of its resources. */
  private readonly members: string[][] = [];

  constructor(readonly instance: Instance) {
    const { siteCount, resources, thresholds, spendAll } = instance;
    this.columnCount = siteCount + thresholds.filter(({ penalty }) => penalty !== undefined).length;
    if (resources === undefined) return;
    const viabilities = [...new Set(resources.viability)].sort((a, b) => b - a);
    const gradeOf = new Map(viabilities.map((viability, grade) => [viability, grade]));
    this.members = viabilities.map(() => []);
    resources.ids.forEach((id, k) => void this.members[gradeOf.get(resources.viability[k]) ?? 0].push(id));
    const grades = this.members.map((ids, k) => ({
      name: ids.join("/"),
      viability: viabilities[k],
      count: ids.length,
    }));
    this.resources = { grades, placeAll: spendAll, costPerUnit: false };
  }

  /** Bounds and kinds of all columns. The slacks' upper bounds are left to the caller. */
  columns() {
    const { siteCount, min, max } = this.instance;
    const lower = new Float64Array(this.columnCount);
    const upper = new Float64Array(this.columnCount);
    const integer = new Uint8Array(this.columnCount).fill(1, 0, siteCount);
    const forced = greatestOf(min) > 0;
    if (forced) lower.set(min);
    upper.set(max);
    const standing: number[] = [];
    for (let column = forced ? 0 : siteCount; column < this.columnCount; column++) {
      if (lower[column] > 0 || column >= siteCount) standing.push(column);
    }
    return { lower, upper, integer, standing };
  }

  columnName(column: number): string {
    const { ids, thresholds, siteCount } = this.instance;
    if (column < siteCount) return ids[column];
    if (column < this.columnCount)
      return `${thresholds.filter(({ penalty }) => penalty !== undefined)[column - siteCount].name} relief`;
    const { site, grade } = placeOf(this, column);
    return `${this.resources?.grades[grade].name} at ${ids[site]}`;
  }

  decode(point: Point): Allocation {
    const { siteCount, ids, resources } = this.instance;
    const used = this.members.map(() => 0);
    return [...point.keys()]
      .filter((column) => column < siteCount)
      .sort((a, b) => a - b)
      .map((site) => {
        const placement = { id: ids[site], units: point.get(site) ?? 0 };
        const placed = this.members.flatMap((members, grade) => {
          const first = used[grade];
          used[grade] += point.get(gradeColumn(this, site, grade)) ?? 0;
          return members.slice(first, used[grade]);
        });
        return resources ? { ...placement, resources: placed } : placement;
      });
  }

  /** The point of a feasible allocation, with the slacks left at zero. */
  point(allocation: Allocation): Point {
    const point = new Map<number, number>();
    const add = (column: number, amount: number) => point.set(column, amount + (point.get(column) ?? 0));
    const gradeOf = new Map(this.members.flatMap((ids, grade) => ids.map((id) => [id, grade] as const)));
    for (const { id, units, resources = [] } of allocation) {
      const site = this.instance.siteOfId.get(id) ?? 0;
      if (units > 0) add(site, units);
      for (const resource of resources) add(gradeColumn(this, site, gradeOf.get(resource) ?? 0), 1);
    }
    return point;
  }
}
