/**
 * Pseudocost branching for sampled programs. A node costs a few microseconds here, so trying branchings out would cost
 * more than it saves. Settling a large site moves the scenario totals most, so the score is weighted by its size, which
 * also tells columns apart before they have pseudocosts, and by how far rounding up moves it. Columns with priority, which count the
 * units of differing resources, go first. Those have no draws of their own, so their pseudocosts alone decide.
 */
import type { Brancher, SearchContext } from "../../mip/plugins.js";
import type { SampledProgram } from "../model/program.js";

const SIZE_POWER = 3;

export class ScenarioBranching implements Brancher {
  private readonly weight: Float64Array;

  constructor(private readonly program: SampledProgram) {
    const sizes = program.families[0]?.slope ?? program.model.cost;
    this.weight = sizes.map((size) => Math.abs(size) ** SIZE_POWER || 1).fill(0, program.firstIndicator ?? Infinity);
  }

  choose(search: SearchContext): number {
    const { fractional, fractionalCount, pseudocosts } = search;
    const { values } = search.lp;
    const { priority } = this.program;
    let chosen = fractional[0];
    let best = -1;
    for (let k = 0; k < fractionalCount; k++) {
      const column = fractional[k];
      const value = values[column];
      const score = this.weight[column] * Math.sqrt(pseudocosts.score(column, value) * (Math.ceil(value) - value));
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
      const score = (1 + this.weight[column]) * (1e-12 + inside) * (1 + this.program.priority[column]);
      if (score > best) {
        best = score;
        chosen = column;
      }
    }
    return chosen;
  }
}
