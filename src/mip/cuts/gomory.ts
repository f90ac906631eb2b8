/**
 * Gomory's mixed-integer cuts (1960). A basic integer column with a fractional value has a row of the tableau: a sum
 * of rows in which every other variable sits at a bound. Rounding that sum (rounding.ts) always cuts the point off.
 * Sums of few, small weights give the better cuts, so those go first.
 */
import type { CutSink, SearchContext, Separator } from "../plugins.js";
import type { Combination } from "./combination.js";

/** A value nearer to an integer gives a cut with huge coefficients. */
const LEAST_FRACTION = 0.005;
/** Tableau rows computed, and rounded, in a round at the root and in the tree. */
const MOST_AT_ROOT = 300;
const MOST_IN_TREE = 30;
/** The largest ratio between the sizes of the rows in a sum. Sizes below the noise are left out. */
const WIDEST_RATIO = 1e6;
const NOISE = 1e-10;
/** Entries that a round may read. */
const MOST_WORK = 4e5;
/** Rounding a sum reads each of its entries about this many times. */
const PASSES = 10;
/** The sums get worse down the list, so a round ends after this many in a row give no cut that is short enough. */
const PATIENCE = 6;
/** A round computes at least this many tableau rows, however large the model. */
const LEAST_ROWS = 10;

export class GomoryCuts implements Separator {
  readonly name = "gomory";

  constructor(private readonly combination: Combination) {}

  separate(search: SearchContext, cuts: CutSink): void {
    const { combination } = this;
    const { snapshot } = combination;
    const { lp } = search;
    snapshot.refresh(search);
    const spread = (column: number) => Math.abs(lp.values[column] - Math.round(lp.values[column]));
    const most = Math.min(search.depth === 0 ? MOST_AT_ROOT : MOST_IN_TREE, LEAST_ROWS + MOST_WORK / lp.rowCount);
    const candidates = Array.from(search.fractional.subarray(0, search.fractionalCount))
      .filter((column) => spread(column) >= LEAST_FRACTION)
      .sort((first, second) => spread(second) - spread(first))
      .slice(0, most);
    const rows = new Int32Array(lp.rowCount);
    const weights = new Float64Array(lp.rowCount);
    const sums: { rows: Int32Array; weights: Float64Array; score: number }[] = [];
    for (const column of candidates) {
      const length = lp.tableauWeights(column, rows, weights);
      let count = 0;
      let squares = 0;
      let smallest = Infinity;
      for (let k = 0; k < length; k++) {
        const size = Math.abs(weights[k]) * snapshot.rows[rows[k]].largest;
        if (size < NOISE) continue;
        squares += size * size;
        smallest = Math.min(smallest, size);
        rows[count] = rows[k];
        weights[count++] = weights[k];
      }
      if (count === 0 || Math.sqrt(squares) > WIDEST_RATIO * smallest) continue;
      sums.push({ rows: rows.slice(0, count), weights: weights.slice(0, count), score: spread(column) / squares });
    }
    sums.sort((first, second) => second.score - first.score);
    const kinds = search.run.uses("cover") ? "both" : "rounding";
    let work = 0;
    let failures = 0;
    for (const sum of sums) {
      if (work > MOST_WORK || failures > PATIENCE) break;
      const { kept } = cuts;
      combination.clear();
      for (let k = 0; k < sum.rows.length; k++) {
        combination.add(sum.rows[k], sum.weights[k]);
        work += snapshot.rows[sum.rows[k]].columns.length;
      }
      work += PASSES * combination.sum.count;
      combination.separate(search, 1, kinds, cuts);
      combination.separate(search, -1, kinds, cuts);
      failures = kept !== undefined && cuts.kept === kept ? failures + 1 : 0;
    }
  }
}
