/**
 * Which column stands for what, and the way between allocations and points.
 *
 * The columns are each site's level; then, if resources differ, each site's head count and how many resources of each
 * grade it has; then a relief for each soft threshold. A grade is all the resources of one viability: counting them
 * together removes the symmetry of swapping equal ones. Without differing resources, a site's level is its units.
 */
import type { RowList } from "../lp/model.js";
import type { Instance } from "./instance.js";
import type { Allocation, Placement } from "./problem.js";

interface Grade {
  readonly viability: number;
  readonly ids: string[];
}

export class Layout {
  /** Site i's units are column firstUnits + i. */
  readonly firstUnits: number;
  readonly firstRelief: number;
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
    this.firstRelief = this.firstUnits + siteCount * (1 + this.grades.length);
    this.columnCount = this.firstRelief + thresholds.filter(({ penalty }) => penalty !== undefined).length;
  }

  private assignment(site: number, grade: number): number {
    return 2 * this.instance.siteCount + site * this.grades.length + grade;
  }

  /** Bounds and kinds of all columns. The reliefs' upper bounds are left to the caller. */
  columns() {
    const { siteCount, min, max, resources } = this.instance;
    const lower = new Float64Array(this.columnCount);
    const upper = new Float64Array(this.columnCount);
    const integer = new Uint8Array(this.columnCount).fill(1, this.firstUnits, this.firstRelief);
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
    return { lower, upper, integer, priority };
  }

  addResourceRows(rows: RowList): void {
    const { siteCount, ids, spendAll, resources } = this.instance;
    if (!resources) return;
    for (let site = 0; site < siteCount; site++) {
      rows.push(site, -1);
      this.grades.forEach(({ viability }, grade) => void rows.push(this.assignment(site, grade), viability));
      rows.close(0, 0, `level of ${ids[site]}`);
      rows.push(siteCount + site, -1);
      for (let grade = 0; grade < this.grades.length; grade++) rows.push(this.assignment(site, grade), 1);
      rows.close(0, 0, `heads at ${ids[site]}`);
    }
    this.grades.forEach(({ ids: members }, grade) => {
      for (let site = 0; site < siteCount; site++) rows.push(this.assignment(site, grade), 1);
      rows.close(spendAll ? members.length : -Infinity, members.length, `supply of ${members.join("/")}`);
    });
  }

  columnNames(): string[] {
    const { ids, thresholds, resources } = this.instance;
    const reliefs = thresholds.filter(({ penalty }) => penalty !== undefined).map(({ name }) => `${name} relief`);
    if (!resources) return [...ids, ...reliefs];
    const assignments = ids.flatMap((id) => this.grades.map((grade) => `${grade.ids.join("/")} at ${id}`));
    return [...ids.map((id) => `${id} level`), ...ids, ...assignments, ...reliefs];
  }

  decode(values: Float64Array): Allocation {
    const { siteCount, ids, resources } = this.instance;
    const used = this.grades.map(() => 0);
    const allocation: Placement[] = [];
    for (let site = 0; site < siteCount; site++) {
      const units = values[this.firstUnits + site];
      if (units === 0) continue;
      const placed = this.grades.flatMap((grade, k) => {
        const first = used[k];
        used[k] += values[this.assignment(site, k)];
        return grade.ids.slice(first, used[k]);
      });
      allocation.push(resources ? { id: ids[site], units, resources: placed } : { id: ids[site], units });
    }
    return allocation;
  }

  /** The point of a feasible allocation, with the reliefs left at zero. */
  point(allocation: Allocation): Float64Array {
    const values = new Float64Array(this.columnCount);
    const gradeOf = new Map(this.grades.flatMap(({ ids }, grade) => ids.map((id) => [id, grade] as const)));
    for (const { id, units, resources = [] } of allocation) {
      const site = this.instance.siteOfId.get(id) ?? 0;
      values[this.firstUnits + site] = units;
      for (const resource of resources) {
        const grade = gradeOf.get(resource) ?? 0;
        values[this.assignment(site, grade)]++;
        values[site] += this.grades[grade].viability;
      }
    }
    return values;
  }
}
