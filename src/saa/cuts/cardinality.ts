/**
 * Cardinality bounds. Take a row Σ aⱼ xⱼ ≥ b. Even the columns with the largest aⱼ need some whole number of units to
 * reach b, so every solution has at least that many on the columns that help. Likewise, only so many units fit on the
 * columns that hurt, taking the least harmful first. All other columns are put at their most helpful bounds.
 */
import { rowTolerance } from "../../base/tolerances.js";
import type { Row } from "../../lp/model.js";
import type { CutSink, SearchContext } from "../../mip/plugins.js";

/** Offers both bounds for the row's finite side. `cut` is a buffer. */
export function cardinalityCuts(
  row: Row,
  { model, rootLower, rootUpper }: SearchContext,
  cut: Row,
  cuts: CutSink,
): void {
  const sign = row.lower > -Infinity ? 1 : -1;
  const limit = sign > 0 ? row.lower : -row.upper;
  const terms = Array.from({ length: row.count }, (_, k) => ({ column: row.columns[k], weight: sign * row.values[k] }));
  for (const helps of [true, false]) {
    const isCounted = ({ column, weight }: (typeof terms)[number]) =>
      model.integer[column] === 1 && weight > 0 === helps;
    const counted = terms.filter(isCounted).sort((a, b) => b.weight - a.weight);
    let surplus = rowTolerance(limit) - limit;
    for (const term of terms) {
      const add = term.weight * (term.weight > 0 && !isCounted(term) ? rootUpper : rootLower)[term.column];
      surplus += add + 1e-12 * Math.abs(add);
    }
    let units = counted.reduce((sum, { column }) => sum + rootLower[column], 0);
    for (const { column, weight } of counted) {
      const wanted = helps ? Math.ceil(-surplus / weight) : Math.floor(surplus / -weight);
      const taken = Math.max(0, Math.min(rootUpper[column] - rootLower[column], wanted));
      units += taken;
      surplus += taken * weight;
    }
    if (counted.length === 0) continue;
    cut.reset(helps ? units : -Infinity, helps ? Infinity : units);
    for (const { column } of counted) cut.push(column, 1);
    cuts.offer(cut);
  }
}
