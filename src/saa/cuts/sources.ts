/**
 * The rows that the cuts of a sampled program start from. Besides the rows that are tight there are aggregates, which
 * hold because they are sums of rows that hold: each family's mean over the scenarios, and the sum of the tight rows
 * weighted by their duals. That last says in one row all that the relaxation's bound rests on. An aggregate carries its
 * family's slack, and allows for the scenarios that a chance constraint may miss, so every cut from it is valid too.
 */
import { Row } from "../../lp/model.js";
import type { SearchContext } from "../../mip/plugins.js";
import type { CoreSearch } from "../core/search.js";

export class CutSources {
  private readonly row: Row;
  private readonly sum: Float64Array;

  constructor(private readonly core: CoreSearch) {
    this.row = new Row(core.program.model.columnCount);
    this.sum = new Float64Array(core.program.model.columnCount);
  }

  /** Each row is good until the next is asked for. At depth 0 they all hold for the whole search. */
  *tightRows({ lp }: SearchContext): Generator<Row> {
    for (let index = 0; index < lp.rowCount; index++) {
      if (lp.rowDual(index) === 0) continue;
      lp.readRow(index, this.row);
      yield this.row;
    }
  }

  *aggregates({ lp }: SearchContext): Generator<Row> {
    const { row, sum, core } = this;
    for (const family of core.program.families) yield core.rows.writeMean(family);
    let limit = 0;
    let size = 0;
    sum.fill(0);
    for (let index = 0; index < lp.rowCount; index++) {
      const dual = lp.rowDual(index);
      if (dual === 0) continue;
      lp.readRow(index, row);
      const side = dual > 0 ? row.lower : row.upper;
      if (!Number.isFinite(side)) continue;
      limit += dual * side;
      size += Math.abs(dual) * (1e-6 + 1e-9 * Math.abs(side));
      for (let k = 0; k < row.count; k++) sum[row.columns[k]] += dual * row.values[k];
    }
    // A solution may miss each row by its tolerance, and the sum by the sum of those.
    row.reset(limit - size, Infinity);
    sum.forEach((value, column) => void row.push(column, value));
    yield row;
  }
}
