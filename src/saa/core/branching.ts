/**
 * Pseudocost branching for sampled programs. A node costs a few microseconds here, so trying branchings out would cost
 * more than it saves. Settling a large site moves the scenario totals most, so the score is weighted by its size, which
 * also tells columns apart before they have pseudocosts. With differing resources, how many a site gets is settled before which.
 */
import type { Brancher, SearchContext } from "../../mip/plugins.js";
import { countsHeads, NONE, type SampledProgram } from "../model/program.js";

const SIZE_POWER = 3;

/** By column: the size of its site, whatever its grade. */
function siteSizes({ families, model, assignment }: SampledProgram): Float64Array {
  const sizes = families[0]?.slope ?? model.cost;
  if (assignment === undefined) return sizes;
  const { site, grade, viability } = assignment;
  const bySite = new Map<number, number>();
  for (let column = 0; column < sizes.length; column++)
    if (grade[column] !== NONE) bySite.set(site[column], sizes[column] / viability[grade[column]]);
  return sizes.map((own, column) => bySite.get(site[column]) ?? own);
}

export class ScenarioBranching implements Brancher {
  private readonly weight: Float64Array;
  private readonly priority: Uint8Array;

  constructor(program: SampledProgram) {
    const sizes = siteSizes(program);
    this.weight = sizes.map((size) => Math.abs(size) ** SIZE_POWER || 1).fill(0, program.firstIndicator ?? Infinity);
    this.priority = new Uint8Array(sizes.length);
    for (let column = 0; program.assignment && column < sizes.length; column++)
      this.priority[column] = Number(countsHeads(program, column));
  }

  choose(search: SearchContext): number {
    const { fractional, fractionalCount, pseudocosts } = search;
    const { values } = search.lp;
    const { priority } = this;
    let chosen = fractional[0];
    let best = -1;
    for (let k = 0; k < fractionalCount; k++) {
      const column = fractional[k];
      const score = this.weight[column] * Math.sqrt(pseudocosts.score(column, values[column]));
      if (priority[column] > priority[chosen] || (priority[column] === priority[chosen] && score > best)) {
        best = score;
        chosen = column;
      }
    }
    return chosen;
  }

  /** Splitting a column that lies between its bounds puts the point on a corner, where quantile rows are sharp. */
  chooseIntegral(search: SearchContext): number {
    const { liveColumns, liveCount, lower, upper, values } = search.lp;
    const { integer } = search.model;
    let chosen = -1;
    let best = -1;
    for (let k = 0; k < liveCount; k++) {
      const column = liveColumns[k];
      if (!integer[column] || this.weight[column] === 0 || lower[column] === upper[column]) continue;
      const inside = Math.max(0, Math.min(values[column] - lower[column], upper[column] - values[column])) || 0;
      const score = (1 + this.weight[column]) * (1e-12 + inside) * (1 + this.priority[column]);
      if (score > best) {
        best = score;
        chosen = column;
      }
    }
    return chosen;
  }
}
