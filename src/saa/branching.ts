/**
 * Pseudocost branching for sampled programs. A node costs a few microseconds here, so trying branchings out would
 * cost more than it saves. Columns with priority, such as head counts, go first.
 */
import type { Brancher, SearchContext } from "../mip/plugins.js";
import type { SampledProgram } from "./program.js";

const MODE = process.env.BR ?? "pc";

export class ScenarioBranching implements Brancher {
  private readonly weight: Float64Array;

  constructor(private readonly program: SampledProgram) {
    this.weight = program.model.cost.map(Math.abs);
    if (MODE.includes("s")) this.weight = this.weight.map((_, j) => Math.abs(program.families[0]?.slope[j] ?? 1));
  }

  choose(search: SearchContext): number {
    const { fractional, fractionalCount, pseudocosts } = search;
    const { values } = search.lp;
    const { priority } = this.program;
    let chosen = fractional[0];
    let best = -1;
    for (let k = 0; k < fractionalCount; k++) {
      const column = fractional[k];
      const f = values[column] - Math.floor(values[column]);
      let score = MODE.includes("pc") ? pseudocosts.score(column, values[column]) : f * (1 - f);
      if (MODE.includes("w")) score *= this.weight[column] ** 2;
      if (MODE.includes("v")) score *= this.weight[column];
      if (priority[column] > priority[chosen] || (priority[column] === priority[chosen] && score > best)) {
        best = score;
        chosen = column;
      }
    }
    return chosen;
  }

  /** Splitting a column that lies between its bounds puts the point on a corner, where quantile rows are sharp. */
  chooseWhole(search: SearchContext): number {
    const { liveColumns, liveCount, lower, upper, values } = search.lp;
    const { integer } = search.model;
    let chosen = -1;
    let best = -1;
    for (let k = 0; k < liveCount; k++) {
      const column = liveColumns[k];
      if (!integer[column] || lower[column] === upper[column]) continue;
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
