/**
 * Which column stands for what, and the way between allocations and points.
 *
 * The columns are each site's level; then, if resources differ, each site's head count and how many resources of each
 * grade it has; then a slack for each soft threshold. A grade is all the resources of one viability: counting them
 * together removes the symmetry of swapping equal ones. Without differing resources, a site's level is its units.
 */
import type { Point, ProblemRow } from "../saa/model/problem.js";
import { greatestOf } from "../saa/model/program.js";
import type { Instance } from "./instance.js";
import type { Allocation } from "./problem.js";

interface Grade {
  readonly viability: number;
  readonly ids: string[];
}

export class Layout {
  /** Site i's units are column firstUnits + i. */
  readonly firstUnits: number;
  readonly firstSlack: number;
  readonly columnCount: number;
  /** The most viable first. */
  private readonly grades: Grade[] = [];

  constructor(readonly instance: Instance) {
    const { siteCount, resources, thresholds } = instance;
    if (resources) {
      const order = resources.ids.map((_, k) => k).sort((a, b) => resources.viability[b] - resources.viability[a]);
      for (const k of order) {
        if (this.grades.at(-1)?.viability !== resources.viability[k])
          this.grades.push({ viability: resources.viability[k], ids: [] });
        this.grades[this.grades.length - 1].ids.push(resources.ids[k]);
      }
    }
    this.firstUnits = resources ? siteCount : 0;
    this.firstSlack = this.firstUnits + siteCount * (1 + this.grades.length);
    this.columnCount = this.firstSlack + thresholds.filter(({ penalty }) => penalty !== undefined).length;
  }

  private assignment(site: number, grade: number): number {
    return 2 * this.instance.siteCount + site * this.grades.length + grade;
  }

  /** Bounds and kinds of all columns. The slacks' upper bounds are left to the caller. */
  columns() {
    const { siteCount, min, max, resources } = this.instance;
    const lower = new Float64Array(this.columnCount);
    const upper = new Float64Array(this.columnCount);
    const integer = new Uint8Array(this.columnCount).fill(1, this.firstUnits, this.firstSlack);
    const priority = new Uint8Array(this.columnCount);
    lower.set(min, this.firstUnits);
    upper.set(max, this.firstUnits);
    if (resources) {
      priority.fill(1, siteCount, 2 * siteCount);
      const descending = resources.viability.slice().sort().reverse();
      const best = [0];
      for (const viability of descending) best.push(best[best.length - 1] + viability);
      for (let site = 0; site < siteCount; site++) {
        upper[site] = best[Math.min(max[site], descending.length)] * (1 + 1e-12);
        this.grades.forEach(({ ids }, grade) => {
          upper[this.assignment(site, grade)] = Math.min(ids.length, max[site]);
        });
      }
    }
    const standing: number[] = [];
    for (let column = resources || greatestOf(min) > 0 ? 0 : siteCount; column < this.columnCount; column++) {
      if (lower[column] > 0 || column >= siteCount || resources) standing.push(column);
    }
    return { lower, upper, integer, priority, standing };
  }

  resourceRows(): ProblemRow[] {
    const { ids, spendAll, resources, siteCount } = this.instance;
    if (!resources) return [];
    const { grades } = this;
    /** total = Σ weight × resources of each grade at the site. */
    const sum = (name: string, total: number, site: number, weights: Float64Array): ProblemRow => {
      const columns = new Int32Array(weights.length);
      columns[0] = total;
      for (let grade = 0; grade < grades.length; grade++) columns[grade + 1] = this.assignment(site, grade);
      return { name, columns, weights: weights.slice(), lower: 0, upper: 0 };
    };
    const viabilities = Float64Array.from([-1, ...grades.map(({ viability }) => viability)]);
    const ones = viabilities.map(Math.sign);
    return [
      ...ids.map((id, site) => sum(`level of ${id}`, site, site, viabilities)),
      ...ids.map((id, site) => sum(`heads at ${id}`, siteCount + site, site, ones)),
      ...grades.map(({ ids: members }, grade) => ({
        name: `supply of ${members.join("/")}`,
        columns: Int32Array.from(ids, (_, site) => this.assignment(site, grade)),
        weights: new Float64Array(siteCount).fill(1),
        lower: spendAll ? members.length : -Infinity,
        upper: members.length,
      })),
    ];
  }

  columnName(column: number): string {
    const { ids, thresholds, siteCount } = this.instance;
    const { firstUnits, firstSlack, grades } = this;
    if (column < firstUnits) return `${ids[column]} level`;
    if (column < firstUnits + siteCount) return ids[column - firstUnits];
    if (column >= firstSlack)
      return `${thresholds.filter(({ penalty }) => penalty !== undefined)[column - firstSlack].name} relief`;
    const place = column - 2 * siteCount;
    return `${grades[place % grades.length].ids.join("/")} at ${ids[Math.floor(place / grades.length)]}`;
  }

  decode(point: Point): Allocation {
    const { siteCount, ids, resources } = this.instance;
    const used = this.grades.map(() => 0);
    const sites = [...point.keys()]
      .map((column) => column - this.firstUnits)
      .filter((site) => site >= 0 && site < siteCount);
    return sites
      .sort((a, b) => a - b)
      .map((site) => {
        const placement = { id: ids[site], units: point.get(this.firstUnits + site) ?? 0 };
        const placed = this.grades.flatMap((grade, k) => {
          const first = used[k];
          used[k] += point.get(this.assignment(site, k)) ?? 0;
          return grade.ids.slice(first, used[k]);
        });
        return resources ? { ...placement, resources: placed } : placement;
      });
  }

  /** The point of a feasible allocation, with the slacks left at zero. */
  point(allocation: Allocation): Point {
    const point = new Map<number, number>();
    const add = (column: number, amount: number) => point.set(column, amount + (point.get(column) ?? 0));
    const gradeOf = new Map(this.grades.flatMap(({ ids }, grade) => ids.map((id) => [id, grade] as const)));
    for (const { id, units, resources = [] } of allocation) {
      const site = this.instance.siteOfId.get(id) ?? 0;
      if (units > 0) add(this.firstUnits + site, units);
      for (const resource of resources) {
        const grade = gradeOf.get(resource) ?? 0;
        add(this.assignment(site, grade), 1);
        add(site, this.grades[grade].viability);
      }
    }
    return point;
  }
}
