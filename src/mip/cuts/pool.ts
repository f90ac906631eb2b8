/**
 * The cuts found so far. Separators offer, and the pool selects: the deepest first, skipping any that is nearly
 * parallel to one already taken. A cut ages each time it is found slack, and is forgotten when old, so one that the
 * relaxation has dropped can return for a while.
 *
 * Invariant: every cut holds for all wanted solutions within the bounds at depth 0.
 */
import type { Technique } from "../../base/techniques.js";
import { columnName, Row } from "../../lp/model.js";
import type { CutSink, SearchContext } from "../plugins.js";
import { cleanCut } from "./clean.js";
import { AT_BOUND } from "./knapsack.js";

/** Σ values·x[columns] ≤ limit. */
export interface Cut {
  readonly family: Technique;
  readonly columns: Int32Array;
  readonly values: Float64Array;
  readonly limit: number;
  readonly norm: number;
  readonly cover: readonly number[] | undefined;
  /** Empty until the cut first joins the relaxation. */
  name: string;
  age: number;
  score: number;
}

/** Sees each cut at birth, so that a test can check it against a known optimum. */
export type CutAudit = (cut: Row, family: Technique, search: SearchContext) => void;

/** A cut must be violated by this much, and lie this far from the point, to be worth a pivot. */
const LEAST_VIOLATION = 1e-5;
const LEAST_EFFICACY = 1e-4;
/** The largest cosine between two cuts of one round. */
const MOST_PARALLEL = 0.8;
/** A round takes no cut that scores less than this share of its best. */
const LEAST_SCORE_SHARE = 0.01;
/** What each entry adds to a cut's length in its score, beside 1 more if its column can move. */
const IDLE_WEIGHT = 0.2;
/** The age at which a cut is forgotten, if it has ever been selected and if not. */
const USED_LIFE = 30;
const UNUSED_LIFE = 3;

export class CutPool implements CutSink {
  /** The family that the cuts now offered belong to. */
  family: Technique = "cover";
  /** Longer cuts are refused. */
  longest = Infinity;
  kept = 0;
  private cuts: Cut[] = [];
  private named = 0;
  private readonly row: Row;
  private readonly dense: Float64Array;

  constructor(
    private readonly search: SearchContext,
    private readonly audit?: CutAudit,
  ) {
    this.row = new Row(search.model.columnCount);
    this.dense = new Float64Array(search.model.columnCount);
  }

  offer(cut: Row, cover?: ArrayLike<number>): void {
    const { search, row, family } = this;
    if (!cleanCut(cut, search, row)) return;
    this.audit?.(row, family, search);
    if (row.count > this.longest) return;
    let violation = -row.upper;
    let squares = 0;
    for (let k = 0; k < row.count; k++) {
      violation += row.values[k] * search.lp.values[row.columns[k]];
      squares += row.values[k] * row.values[k];
    }
    if (violation <= LEAST_VIOLATION) return;
    this.kept++;
    this.cuts.push({
      family,
      columns: row.columns.slice(0, row.count),
      values: row.values.slice(0, row.count),
      limit: row.upper,
      norm: Math.sqrt(squares),
      cover: cover && search.run.tracer ? Array.from(cover) : undefined,
      name: "",
      age: 0,
      score: 0,
    });
  }

  /** Adds up to `most` violated cuts to the relaxation, of about `entries` entries at most, and returns them. */
  moveBestIntoRelaxation(most: number, entries: number): Cut[] {
    const violated: Cut[] = [];
    for (const cut of this.cuts) {
      const violation = this.violation(cut);
      cut.age = Math.abs(violation) <= LEAST_VIOLATION && cut.name ? 0 : cut.age + 1;
      if (violation <= LEAST_VIOLATION || violation <= LEAST_EFFICACY * cut.norm) continue;
      cut.score = this.score(cut, violation);
      violated.push(cut);
    }
    violated.sort((first, second) => second.score - first.score);
    const taken: Cut[] = [];
    let room = entries;
    for (const cut of violated) {
      if (taken.length === most || room <= 0 || cut.score < LEAST_SCORE_SHARE * violated[0].score) break;
      if (this.parallelToAny(cut, taken)) continue;
      taken.push(cut);
      room -= cut.columns.length;
    }
    for (const cut of taken) this.add(cut);
    this.cuts = this.cuts.filter((cut) => cut.age <= (cut.name ? USED_LIFE : UNUSED_LIFE));
    return taken;
  }

  /** Whether the relaxation's point lies on the cut. */
  isTight(cut: Cut): boolean {
    return this.violation(cut) >= -LEAST_VIOLATION;
  }

  private violation({ columns, values, limit }: Cut): number {
    const point = this.search.lp.values;
    let sum = -limit;
    for (let k = 0; k < columns.length; k++) sum += values[k] * point[columns[k]];
    return sum;
  }

  /** The distance to the cut along the columns that can move towards it, less for a cut with many of them. */
  private score({ columns, values }: Cut, violation: number): number {
    const { lower, upper, values: point } = this.search.lp;
    let squares = 0;
    let movable = 0;
    for (let k = 0; k < columns.length; k++) {
      const column = columns[k];
      if ((values[k] > 0 ? point[column] - lower[column] : upper[column] - point[column]) <= AT_BOUND) continue;
      squares += values[k] * values[k];
      movable++;
    }
    return movable === 0 ? 1 : violation / Math.sqrt(squares) / (movable + IDLE_WEIGHT * columns.length);
  }

  private parallelToAny(cut: Cut, others: readonly Cut[]): boolean {
    const { dense } = this;
    for (let k = 0; k < cut.columns.length; k++) dense[cut.columns[k]] = cut.values[k];
    let parallel = false;
    for (let other = 0; other < others.length && !parallel; other++) {
      const { columns, values, norm } = others[other];
      let product = 0;
      for (let k = 0; k < columns.length; k++) product += values[k] * dense[columns[k]];
      parallel = product > MOST_PARALLEL * norm * cut.norm;
    }
    for (let k = 0; k < cut.columns.length; k++) dense[cut.columns[k]] = 0;
    return parallel;
  }

  private add(cut: Cut): void {
    const { row, search } = this;
    const { run, model } = search;
    cut.age = 0;
    cut.name ||= `${cut.family} ${++this.named}`;
    row.reset(-Infinity, cut.limit);
    row.columns.set(cut.columns);
    row.values.set(cut.values);
    row.count = cut.columns.length;
    run.credit(cut.family, 1);
    if (run.tracer) {
      row.name = cut.name;
      const nameOf = (column: number) => columnName(model, column);
      const terms = Array.from(cut.columns, (column, k) => [nameOf(column), cut.values[k]] as const);
      run.tracer.emit({
        type: "cut",
        family: cut.family,
        row: { name: cut.name, terms, lower: null, upper: cut.limit },
        violation: this.violation(cut),
        ...(cut.cover && { cover: cut.cover.map(nameOf) }),
      });
    }
    search.lp.addRow(row, "removable");
  }
}
