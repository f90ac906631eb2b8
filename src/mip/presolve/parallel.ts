/** Rows, and columns, that are multiples of one another. Hashing finds the candidates. */
import { SAME_RATIO } from "../../base/tolerances.js";
import { zeros } from "../../kernels/heap.js";
import { type Links, NONE } from "./links.js";
import { sumOfTerms } from "./postsolve.js";
import type { Workspace } from "./workspace.js";

/** Each line is compared with at most this many earlier ones of its hash. */
const MOST_RIVALS = 8;
/** Entries are hashed as multiples of the first, in steps of 1 over this prime, so that rounding seldom parts a pair. */
const HASH_RESOLUTION = 4093;
/** Merging lines of very different sizes would change what a tolerance on them means. */
const LARGEST_RATIO = 1e4;

/** Two parallel rows are one row with the tighter limits. */
export function mergeParallelRows(space: Workspace): void {
  const { rowLower, rowUpper, columnCount } = space;
  forEachParallel(space, space.rows, space.columns, (kept, row, ratio) => {
    const lower = (ratio > 0 ? rowLower[row] : rowUpper[row]) / ratio;
    const upper = (ratio > 0 ? rowUpper[row] : rowLower[row]) / ratio;
    const oldLower = rowLower[kept];
    const oldUpper = rowUpper[kept];
    const newLower = Math.max(lower, oldLower);
    const newUpper = Math.min(upper, oldUpper);
    space.rowError[kept] = Math.max(space.rowError[kept], space.rowError[row] / Math.abs(ratio));
    if (newLower > newUpper + space.tolerance(kept, Math.abs(newUpper)) * Math.max(1, 1 / Math.abs(ratio)))
      space.infeasible = true;
    space.setLimits(kept, Math.min(newLower, newUpper), newUpper);
    space.removeRow(row);
    if (space.mixed) return true;
    const terms = space.otherTerms(kept, NONE);
    space.log.push(({ values, basic }) => {
      const activity = sumOfTerms(terms, values);
      const atLower = activity - newLower < newUpper - activity;
      if (basic[columnCount + kept] || !(atLower ? lower > oldLower : upper < oldUpper)) return;
      basic[columnCount + kept] = 1;
      basic[columnCount + row] = 0;
    });
    return true;
  });
}

/** If column y is r times column x, cost included, then only x + r·y matters, and one column can stand for it. */
export function mergeParallelColumns(space: Workspace): void {
  const { cost, integer, lower, upper } = space;
  forEachParallel(space, space.columns, space.rows, (kept, column, ratio) => {
    if (Math.abs(cost[column] - ratio * cost[kept]) > SAME_RATIO * Math.abs(cost[column])) return false;
    if (integer[kept] !== integer[column] || (integer[kept] && Math.abs(ratio) !== 1)) return false;
    if (space.hasFarBound(kept) || space.hasFarBound(column)) return false;
    const [keptLower, keptUpper, otherLower, otherUpper] = [lower[kept], upper[kept], lower[column], upper[column]];
    const least = ratio * (ratio > 0 ? otherLower : otherUpper);
    const most = ratio * (ratio > 0 ? otherUpper : otherLower);
    space.removeColumn(column, 0);
    space.setBounds(kept, keptLower + least, keptUpper + most);
    space.log.push(({ values, basic }) => {
      const sum = values[kept];
      // Rest r·y on a bound if x can take the remainder; otherwise x rests on a bound.
      const rest = Number.isFinite(least) ? least : Number.isFinite(most) ? most : 0;
      values[kept] = Math.min(keptUpper, Math.max(keptLower, sum - rest));
      values[column] = (sum - values[kept]) / ratio;
      if (values[kept] === sum - rest) return;
      basic[column] = basic[kept];
      basic[kept] = 0;
    });
    return true;
  });
}

/** Calls `merge` with pairs of lines where the second is `ratio` times the first. It returns whether the second went. */
function forEachParallel(
  space: Workspace,
  lines: Links,
  across: Links,
  merge: (kept: number, line: number, ratio: number) => boolean,
): void {
  const { value } = space;
  // By hash, the last line that has it; and by line, the one before.
  const latest = new Map<number, number>();
  const earlier: number[] = [];
  const dense = zeros(across.size.length);
  for (let line = 0; line < lines.size.length; line++) {
    earlier.push(NONE);
    if (lines.size[line] === 0) continue;
    let lead = lines.first[line];
    for (let e = lead; e !== NONE; e = lines.next[e]) {
      dense[across.owner[e]] = value[e];
      if (across.owner[e] < across.owner[lead]) lead = e;
    }
    let hash = 0;
    for (let e = lines.first[line]; e !== NONE; e = lines.next[e]) {
      const mixed = Math.imul(across.owner[e] + 1, 0x9e3779b1) ^ Math.round((HASH_RESOLUTION * value[e]) / value[lead]);
      hash = (hash + Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b)) & 0x3fffffff;
    }
    const first = lines.first[line];
    earlier[line] = latest.get(hash) ?? NONE;
    let merged = false;
    for (let rival = earlier[line], tried = 0; rival !== NONE && tried < MOST_RIVALS && !merged; tried++) {
      const ratio = lines.size[rival] === lines.size[line] ? ratioTo(dense, space, lines, across, rival) : 0;
      merged = Math.abs(ratio) < LARGEST_RATIO && Math.abs(ratio) * LARGEST_RATIO > 1 && merge(rival, line, ratio);
      rival = earlier[rival];
    }
    if (!merged) latest.set(hash, line);
    for (let e = first; e !== NONE; e = lines.next[e]) dense[across.owner[e]] = 0;
    space.work += 3 * lines.size[line];
  }
}

/** The factor that turns a line into `dense`, or 0 if there is none. */
function ratioTo(dense: Float64Array, { value }: Workspace, lines: Links, across: Links, line: number): number {
  const ratio = dense[across.owner[lines.first[line]]] / value[lines.first[line]];
  for (let e = lines.first[line]; e !== NONE; e = lines.next[e]) {
    if (Math.abs(dense[across.owner[e]] - ratio * value[e]) > SAME_RATIO * Math.abs(ratio * value[e])) return 0;
  }
  return ratio;
}
