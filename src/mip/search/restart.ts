/**
 * Restarts: giving up a tree to begin again from a better root.
 *
 * The root's reduced costs stay valid all through the search, so each better solution fixes more columns with them. Once
 * many are fixed for good, presolve can do much more, so the search begins again on the smaller model, with the root's
 * tight cuts as rows. A plain search, which has no cuts, is also given up once it is clear that the model needs them.
 *
 * Invariant: the next model holds every solution below the search's cutoff.
 */
import type { Steps } from "../../base/steps.js";
import { type LinearModel, Row, RowList } from "../../lp/model.js";
import { withRows } from "../cuts/append.js";
import type { NodeTask, SearchContext } from "../plugins.js";
import { FARTHEST, reducedCostNoise } from "../propagation/reduced-cost-fixing.js";

/** The share of the integer columns that must be fixed for a second presolve to pay: at the root, and in place of a tree. */
const ROOT_SHARE = 0.1;
const TREE_SHARE = 0.3;
/** A tree larger than this is not thrown away. */
const MOST_NODES = 1000;
/** A dive takes about this many pivots more than the root did. A plain search whose gap is all but closed may take this many more dives. */
const DIVE_PIVOTS = 100;
const MOST_DIVES = 6;
/** If branching raises the bound by this share, the root is too weak to do without cuts, unless the tree is this small. */
const WEAK_SHARE = 0.5;
const SMALL_TREE = 30;

interface Root {
  readonly objective: number;
  /** The objective, rounded up to a step if there is one. */
  readonly bound: number;
  readonly values: Float64Array;
  readonly reducedCosts: Float64Array;
  readonly cuts: RowList;
  readonly pivots: number;
  readonly basis: Uint8Array | undefined;
}

/** What the next search starts from. `basis` is given only if the model is the very same. */
interface NextSearch {
  readonly model: LinearModel;
  readonly basis?: Uint8Array | undefined;
}

export class Restart implements NodeTask {
  /** Set when the search has been suspended for a restart. */
  next: NextSearch | undefined = undefined;
  private root: Root | undefined = undefined;
  private lastCutoff = Infinity;

  constructor(private readonly plain: boolean) {}

  due(search: SearchContext): boolean {
    if (search.depth === 0) return true;
    return this.plain ? this.isOverdue(search) : search.nodes <= MOST_NODES && search.cutoff < this.lastCutoff;
  }

  *run(search: SearchContext): Steps<void> {
    if (search.depth === 0) this.root = readRoot(search, this.plain);
    this.lastCutoff = search.cutoff;
    const { root, plain } = this;
    if (root === undefined || (plain && search.depth === 0)) return;
    const smaller = shrunk(search, root, plain || search.depth === 0 ? ROOT_SHARE : TREE_SHARE);
    if (smaller) this.next = { model: smaller };
    else if (plain) this.next = { model: search.model, basis: root.basis };
    if (this.next) search.suspend();
    if (search.run.clock.due()) yield;
  }

  /** A plain search may take about one dive, and much longer as it closes its gap. */
  private isOverdue({ lp, nodes, cutoff, bound }: SearchContext): boolean {
    if (this.root === undefined) return true;
    const { objective, pivots } = this.root;
    if (nodes > SMALL_TREE && lp.objective - objective > WEAK_SHARE * Math.abs(objective)) return true;
    const closed = bound > this.root.bound ? (bound - this.root.bound) / (cutoff - this.root.bound) : 0;
    return Math.max(nodes, lp.pivots - pivots) > (DIVE_PIVOTS + pivots) * (1 + MOST_DIVES * closed);
  }
}

function readRoot({ lp, model, bound }: SearchContext, withBasis: boolean): Root {
  const reducedCosts = lp.values.map((_, column) => (lp.lower[column] < lp.upper[column] ? lp.reducedCost(column) : 0));
  const cuts = new RowList();
  const row = new Row(model.columnCount);
  for (let index = model.rowCount; index < lp.rowCount; index++) {
    if (lp.rowDual(index) === 0) continue;
    lp.readRow(index, row);
    row.name ||= "cut";
    cuts.add(row);
  }
  const basis = withBasis ? lp.saveBasis() : undefined;
  return { objective: lp.objective, bound, values: lp.values.slice(), reducedCosts, cuts, pivots: lp.pivots, basis };
}

/** The model within the bounds that the root's reduced costs now allow, if they fix this share of the integer columns. */
function shrunk(
  { model, cutoff, rootLower, rootUpper }: SearchContext,
  root: Root,
  share: number,
): LinearModel | undefined {
  const lower = rootLower.slice();
  const upper = rootUpper.slice();
  const noise = reducedCostNoise(model);
  let integers = 0;
  let fixed = 0;
  for (let column = 0; column < model.columnCount; column++) {
    if (!model.integer[column] || model.lower[column] === model.upper[column]) continue;
    const rate = root.reducedCosts[column];
    const reach = Math.max(0, Math.ceil((cutoff - root.objective) / Math.max(0, Math.abs(rate) - noise)) - 1);
    const from = Math.round(root.values[column]);
    if (reach < FARTHEST && rate > noise) upper[column] = Math.min(upper[column], from + reach);
    if (reach < FARTHEST && rate < -noise) lower[column] = Math.max(lower[column], from - reach);
    integers++;
    if (lower[column] >= upper[column]) fixed++;
  }
  return fixed < share * integers ? undefined : withRows({ ...model, lower, upper }, root.cuts);
}
