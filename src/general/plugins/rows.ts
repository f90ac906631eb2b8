/**
 * The rows that plug-ins have returned, and the judge of candidate solutions.
 *
 * A *lazy row* is part of the model, but there are too many to list: a candidate is a solution only once no plug-in
 * returns a row that it breaks. A *cut* is implied by the model, and only tightens the relaxation. Both hold at every
 * node, so they share one pool, from which a row that the relaxation has dropped returns when it is violated again.
 *
 * Invariant: a plug-in sees only candidates that meet the listed rows, and `best` has passed every plug-in.
 */
import type { Run } from "../../base/run.js";
import type { Technique } from "../../base/techniques.js";
import { FEASIBILITY, sumTolerance } from "../../base/tolerances.js";
import { finiteOrNull } from "../../base/trace.js";
import { solutionFault } from "../../lp/certificates.js";
import { firstBrokenRow, type LinearModel, objectiveValue, Row, RowList } from "../../lp/model.js";
import type { LazyRows, SearchContext } from "../../mip/plugins.js";
import { type Caller, pluginError } from "./caller.js";
import type { Plugin } from "./plugin.js";

interface PooledRow {
  /** The model with this row alone. */
  readonly row: LinearModel;
  readonly name: string;
  readonly plugin: Plugin;
  readonly lazy: boolean;
  /** Its largest coefficient, or 1 if that is more. The simplex's tolerance grows with it. */
  readonly scale: number;
}

/** A solution may pass the listed rows a little, and so a cut derived from them by more. Beyond this, the cut is wrong. */
const WRONG_CUT = 100 * FEASIBILITY;
/** Terms of a row that an error shows. */
const SHOWN_TERMS = 6;

export class PluginRows implements LazyRows {
  readonly judgesOnly = true;
  /** The best candidate that has been accepted. */
  best: Float64Array | undefined = undefined;
  bestObjective = Infinity;
  private readonly pool: PooledRow[] = [];
  /** The search asks about an integral point twice: when it seeks rows, and when it offers the point. */
  private lastAccepted: Float64Array | undefined = undefined;
  private readonly buffer: Row;

  constructor(
    private readonly caller: Caller,
    private readonly run: Run,
  ) {
    this.buffer = new Row(caller.model.columnCount);
  }

  get lazyCount(): number {
    return this.pool.filter(({ lazy }) => lazy).length;
  }

  /** The lazy rows found so far, to list after the model's own. */
  lazyRows(): RowList {
    const list = new RowList();
    for (const pooled of this.pool) if (pooled.lazy) list.add(this.filled(pooled));
    return list;
  }

  wanted(): boolean {
    return this.pool.length > 0;
  }

  separate(search: SearchContext): number {
    const point = search.lp.values;
    let violated = this.pool.filter((pooled) => isViolated(pooled, point));
    if (violated.length === 0 && search.fractionalCount === 0) {
      const candidate = this.caller.pointOf(search);
      if (solutionFault(this.caller.model, candidate) === undefined) violated = this.judge(candidate);
    }
    return this.add(violated, search);
  }

  complete(values: Float64Array): boolean {
    return solutionFault(this.caller.model, values) === undefined && this.judge(values).length === 0;
  }

  /** Asks a plug-in for cuts, adds those that the relaxation's point violates, and returns how many. */
  cut(plugin: Plugin, search: SearchContext): number {
    const point = this.caller.pointOf(search);
    const violated: PooledRow[] = [];
    for (const row of this.caller.rows(plugin, "cuts", point)) {
      const cut = this.wrap(row, plugin, false);
      if (this.best) this.audit(cut, this.best);
      if (isViolated(cut, point)) violated.push(this.keep(cut, point));
    }
    return this.add(violated, search);
  }

  /** The lazy rows that a candidate breaks. If there are none, it is accepted. */
  private judge(candidate: Float64Array): PooledRow[] {
    if (this.lastAccepted?.every((value, column) => value === candidate[column])) return [];
    const broken = this.pool.filter(({ row, lazy }) => lazy && firstBrokenRow(row, candidate) >= 0);
    if (broken.length > 0) return broken;
    for (const plugin of this.caller.having("lazyRows")) broken.push(...this.ask(plugin, candidate));
    if (broken.length > 0) return broken;
    for (const pooled of this.pool) if (!pooled.lazy) this.audit(pooled, candidate);
    this.lastAccepted = candidate.slice();
    const objective = objectiveValue(this.caller.model, candidate);
    if (objective < this.bestObjective) [this.best, this.bestObjective] = [this.lastAccepted, objective];
    return broken;
  }

  private ask(plugin: Plugin, candidate: Float64Array): PooledRow[] {
    const rows = this.caller.rows(plugin, "lazyRows", candidate);
    const broken = rows.filter((row) => firstBrokenRow(row, candidate) >= 0);
    // The plug-in has refused the candidate, so to accept it would be wrong, unless rounding alone is to blame.
    if (broken.length === 0 && rows.length > 0 && rows.every((row) => isPlainlyMet(row, candidate))) {
      const reason = `the candidate breaks none of the rows returned, such as ${this.describe(rows[0])}, whose sum is ${activity(rows[0], candidate)}. Return only rows that it breaks, or none to accept it`;
      throw pluginError(plugin, "lazyRows", reason);
    }
    return broken.map((row) => this.keep(this.wrap(row, plugin, true), candidate));
  }

  private audit({ row, plugin, scale }: PooledRow, solution: Float64Array): void {
    if (violation(row, solution) <= WRONG_CUT * scale || firstBrokenRow(row, solution) < 0) return;
    const reason = `its cut ${this.describe(row)} rules out an answer, in which the sum is ${activity(row, solution)}. Every answer must meet a cut; a row that decides what is an answer belongs in lazyRows`;
    throw pluginError(plugin, "cuts", reason);
  }

  private wrap(row: LinearModel, plugin: Plugin, lazy: boolean): PooledRow {
    const scale = row.rowValue.reduce((largest, value) => Math.max(largest, Math.abs(value)), 1);
    return { row, name: `${plugin.name} ${this.pool.length + 1}`, plugin, lazy, scale };
  }

  private keep(pooled: PooledRow, point: Float64Array): PooledRow {
    const { row, name, plugin } = pooled;
    this.pool.push(pooled);
    this.run.credit(creditName(plugin), 1);
    this.run.tracer?.emit({
      type: "cut",
      family: plugin.name,
      row: { name, terms: this.terms(row), lower: finiteOrNull(row.rowLower[0]), upper: finiteOrNull(row.rowUpper[0]) },
      violation: violation(row, point),
    });
    return pooled;
  }

  private add(rows: readonly PooledRow[], { lp }: SearchContext): number {
    for (const pooled of rows) lp.addRow(this.filled(pooled), "removable");
    return rows.length;
  }

  private filled({ row, name }: PooledRow): Row {
    const { buffer } = this;
    buffer.reset(row.rowLower[0], row.rowUpper[0]);
    buffer.name = name;
    for (let k = 0; k < row.rowValue.length; k++) buffer.push(row.rowColumn[k], row.rowValue[k]);
    return buffer;
  }

  private terms({ rowColumn, rowValue }: LinearModel): [string, number][] {
    return Array.from(rowColumn, (column, k) => [this.caller.model.columnNames[column], rowValue[k]]);
  }

  private describe(row: LinearModel): string {
    const terms = this.terms(row).map(([name, value]) => (value === 1 ? name : `${value} ${name}`));
    if (terms.length > SHOWN_TERMS) terms.splice(SHOWN_TERMS, Infinity, "…");
    const [lower, upper] = [row.rowLower[0], row.rowUpper[0]];
    const sum = terms.join(" + ").replaceAll("+ -", "- ") || "0";
    return `${lower > -Infinity ? `${lower} <= ` : ""}${sum}${upper < Infinity ? ` <= ${upper}` : ""}`;
  }
}

/** Statistics and traces take a plug-in's name where they take a built-in technique's. */
export function creditName({ name }: Plugin): Technique {
  return name as Technique;
}

function activity({ rowColumn, rowValue }: LinearModel, point: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < rowValue.length; k++) sum += rowValue[k] * point[rowColumn[k]];
  return sum;
}

function violation(row: LinearModel, point: Float64Array): number {
  const sum = activity(row, point);
  return Math.max(row.rowLower[0] - sum, sum - row.rowUpper[0]);
}

function isViolated({ row, scale }: PooledRow, point: Float64Array): boolean {
  return violation(row, point) > FEASIBILITY * scale;
}

/** Whether a row is met in any order of adding up: with room to spare, or by integers, which add up exactly. */
function isPlainlyMet(row: LinearModel, point: Float64Array): boolean {
  const exact = row.rowValue.every((value, k) => Number.isInteger(value) && row.integer[row.rowColumn[k]] === 1);
  const size = row.rowValue.reduce((sum, value, k) => sum + Math.abs(value * point[row.rowColumn[k]]), 0);
  return violation(row, point) <= (exact ? 0 : -sumTolerance(size));
}
