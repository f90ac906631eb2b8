/**
 * The sparse revised simplex method as a `Relaxation`. It never forms the tableau: it keeps the basis factored
 * (`factor.ts`) and computes the one row and the one column that each pivot needs (`dual.ts`, `primal.ts`), in the
 * order that `phases.ts` lays out. This file translates between the model's units and the scaled program's, and
 * keeps what a search needs between solves: changed bounds, added rows and checkpoints.
 */
import type { Run } from "../../base/run.js";
import { copyOf, zeros } from "../../kernels/heap.js";
import type { LinearModel, Row } from "../model.js";
import type { LpStatus, Relaxation, RowLife } from "../relaxation.js";
import { BASIC, Basis, FIXED, UNKNOWN_WEIGHT } from "./basis/basis.js";
import { Checkpoint } from "./basis/checkpoint.js";
import { packBasis, readVertex, startAt, unpackBasis, type Vertex } from "./basis/saved.js";
import { Phases } from "./phases.js";
import { type Care, heapFor, keepEntries, Program } from "./program.js";
import { PivotTrace } from "./trace.js";

interface AddedRow {
  /** Never used twice, and rising with the row's number. */
  readonly id: number;
  readonly life: RowLife;
  readonly name: string;
  /** Solves in a row that have left it slack. */
  age: number;
}

/** The share of its column that a careful solve asks of each pivot of the factor. */
const CAREFUL_THRESHOLD = 0.5;
/** A factor this worn is renewed before a checkpoint, since every solve that starts there would inherit the wear. */
const WORN_AT_CHECKPOINT = 0.7;
/** Open checkpoints keep values and reduced costs for no more variables than this in all. */
const CHECKPOINT_ENTRIES = 4e6;
/** Far bounds within this factor of one that matters come in with it, since they cost the solution few more digits. */
const SIMILAR_BOUNDS = 100;
/** A ray's entries below this share of the largest are rounding noise. */
const RAY_NOISE = 1e-15;

export class SparseSimplex implements Relaxation {
  readonly kind = "sparse";
  readonly columnCount: number;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly values: Float64Array;
  readonly liveColumns: Int32Array;
  liveCount = 0;
  objective = -Infinity;
  private readonly program: Program;
  private readonly basis: Basis;
  private readonly trace: PivotTrace;
  private phases: Phases;
  private status: LpStatus = "paused";
  private readonly added: AddedRow[] = [];
  private nextRowId = 0;
  private readonly checkpoints: Checkpoint[] = [];
  private depth = 0;
  private readonly isLive: Int8Array;
  /** The columns whose bounds have changed since the basis last followed them. */
  private readonly changed: Int32Array;
  private readonly isChanged: Int8Array;
  private changedCount = 0;
  /** How many variables have a lower bound above their upper one. */
  private crossed = 0;
  private released = false;

  constructor(
    private readonly model: LinearModel,
    run: Run,
    care: Care = "usual",
  ) {
    const { columnCount } = model;
    this.columnCount = columnCount;
    const heap = heapFor(model, run);
    this.lower = copyOf(model.lower);
    this.upper = copyOf(model.upper);
    this.values = zeros(columnCount);
    this.liveColumns = heap.array(Int32Array, columnCount);
    this.isLive = heap.array(Int8Array, columnCount);
    this.changed = heap.array(Int32Array, columnCount);
    this.isChanged = heap.array(Int8Array, columnCount);
    this.program = new Program(model, care, heap);
    this.basis = new Basis(this.program);
    if (care !== "usual") this.basis.elimination.threshold = CAREFUL_THRESHOLD;
    this.trace = new PivotTrace(model, run, this.basis, (row) => this.rowName(row));
    this.phases = new Phases(this.basis, this.trace);
    for (let variable = 0; variable < this.program.variableCount; variable++) this.crossed += this.crossing(variable);
    this.listLiveColumns();
  }

  get pivots(): number {
    return this.basis.pivots;
  }

  get rowCount(): number {
    return this.program.rowCount;
  }

  solve(cutoff: number, pivotLimit: number): LpStatus {
    const { basis, program, phases, model } = this;
    if (this.crossed > 0) {
      phases.proof.prices.fill(0);
      this.status = "infeasible";
      return this.status;
    }
    this.trace.begin();
    this.followBounds();
    const firstPivot = basis.pivots;
    const lastPivot = firstPivot + pivotLimit;
    do this.status = phases.run((cutoff - model.offset) * program.costScale, lastPivot - basis.pivots);
    while (program.nearestFar < Infinity && this.needsFarBounds() && this.bringInBounds(program.nearestFar));
    program.heap.noteWork((1 + basis.pivots - firstPivot) * (program.variableCount + model.rowValue.length));
    const proved = phases.bound / program.costScale + model.offset;
    if (this.status === "cutoff") this.objective = Math.max(cutoff, proved);
    else if (this.status === "optimal") this.objective = proved;
    else if (phases.phase === "one") this.objective = -Infinity;
    else this.objective = basis.objective / program.costScale + model.offset;
    if (this.status === "optimal") this.publish();
    return this.status;
  }

  setBounds(column: number, lower: number, upper: number): void {
    const { program, basis } = this;
    this.lower[column] = lower;
    this.upper[column] = upper;
    this.crossed -= this.crossing(column);
    program.setBounds(column, lower, upper);
    this.crossed += this.crossing(column);
    basis.lower[column] = program.lower[column];
    basis.upper[column] = program.upper[column];
    if (this.isChanged[column] === 0) {
      this.isChanged[column] = 1;
      this.changed[this.changedCount++] = column;
    }
    if (this.isLive[column] === 0 && lower !== upper) {
      this.isLive[column] = 1;
      this.liveColumns[this.liveCount++] = column;
    }
  }

  reducedCost(column: number): number {
    const { basis, program } = this;
    const scaled = basis.state[column] === FIXED ? basis.priceColumn(column) : basis.reducedCost[column];
    return scaled / (program.unit[column] * program.costScale);
  }

  push(): void {
    const { basis, phases } = this;
    phases.interrupt();
    if (this.crossed > 0) phases.phase = "start";
    this.followBounds();
    if (phases.phase === "ready" && basis.isWorn(WORN_AT_CHECKPOINT) && !basis.refactor()) phases.phase = "start";
    this.checkpoints[this.depth] ??= new Checkpoint();
    const checkpoint = this.checkpoints[this.depth++];
    checkpoint.save(basis, phases.phase === "ready" && this.depth * this.program.variableCount < CHECKPOINT_ENTRIES);
    basis.reserved = checkpoint.factor;
  }

  pop(): void {
    const checkpoint = this.checkpoints[--this.depth];
    if (checkpoint.rowCount < this.rowCount) this.keepRows(checkpoint.rowCount, (row) => row.life !== "local");
    this.phases.phase = checkpoint.restore(this.basis) ? "ready" : "start";
    this.basis.reserved = this.depth > 0 ? this.checkpoints[this.depth - 1].factor : undefined;
  }

  saveBasis(): Uint8Array {
    return packBasis(this.basis, this.added);
  }

  loadBasis(saved: Uint8Array): void {
    unpackBasis(saved, this.basis, this.added);
    this.phases.phase = "start";
  }

  /** The present basic solution, feasible or not, in terms that outlast this relaxation. */
  readVertex(): Vertex {
    return readVertex(this.basis);
  }

  /** After `unbounded`: each column's change along the ray. */
  readRay(): Float64Array {
    const { unit } = this.program;
    const ray = this.phases.primal.readRay(RAY_NOISE);
    return ray.subarray(0, this.columnCount).map((move, column) => move * unit[column]);
  }

  /** Starts the next solve from the basis of a vertex, which may name too few or too many basic variables. */
  startAt(vertex: Vertex): void {
    if (this.program.nearestFar < Infinity) {
      this.bringInBounds(vertex.values.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0));
    }
    startAt(vertex, this.basis);
    this.phases.phase = "start";
  }

  addRow(row: Row, life: RowLife): void {
    const { program } = this;
    const { rowCapacity, rowCount } = program;
    program.addRow(row);
    this.basis.addLogical(rowCount, UNKNOWN_WEIGHT);
    this.crossed += this.crossing(this.columnCount + rowCount);
    this.added.push({ id: this.nextRowId++, life, name: row.name, age: 0 });
    if (program.rowCapacity > rowCapacity) this.phases = new Phases(this.basis, this.trace);
    this.phases.phase = "start";
  }

  dropSlackRows(age: number): void {
    const { basis, columnCount } = this;
    const first = this.model.rowCount;
    const kept = this.keepRows(
      first,
      (row, index) => row.life === "permanent" || row.age < age || basis.state[columnCount + index] !== BASIC,
    );
    if (!kept) return;
    basis.keepRows(first, kept);
    this.phases.phase = "start";
  }

  readRow(index: number, into: Row): void {
    this.program.readRow(index, into);
    into.name = this.rowName(index);
    if (index >= this.model.rowCount) return;
    into.lower = this.model.rowLower[index];
    into.upper = this.model.rowUpper[index];
  }

  rowActivity(index: number): number {
    const logical = this.columnCount + index;
    return 0 - this.basis.value[logical] * this.program.unit[logical];
  }

  rowDual(index: number): number {
    const { unit, costScale } = this.program;
    const logical = this.columnCount + index;
    const { prices } = this.phases.proof;
    if (this.status === "infeasible") return prices[index] / unit[logical];
    if (this.status === "cutoff") return prices[index] / (unit[logical] * costScale);
    return 0 - this.basis.reducedCost[logical] / (unit[logical] * costScale);
  }

  tableauWeights(column: number, rows: Int32Array, weights: Float64Array): number {
    const { basis, columnCount } = this;
    const { unit } = this.program;
    if (basis.factorStale) basis.refactor();
    if (basis.state[column] !== BASIC) return -1;
    const { vector } = basis;
    basis.solveRow(basis.basic.indexOf(column), vector);
    for (let k = 0; k < vector.count; k++) {
      const row = vector.indices[k];
      rows[k] = row;
      weights[k] = (vector.values[row] * unit[column]) / unit[columnCount + row];
    }
    return vector.count;
  }

  release(): void {
    this.checkpoints.length = 0;
    // By a second call the heap may serve another relaxation.
    if (!this.released) this.program.heap.release();
    this.released = true;
  }

  private crossing(variable: number): number {
    const { lower, upper } = this.program;
    return lower[variable] > upper[variable] || lower[variable] === Infinity || upper[variable] === -Infinity ? 1 : 0;
  }

  private rowName(row: number): string {
    const { rowCount, rowNames } = this.model;
    return row < rowCount ? (rowNames?.[row] ?? "") : this.added[row - rowCount].name;
  }

  /** Whether the optimum passes a bound that was left out, or there is no optimum without them. */
  private needsFarBounds(): boolean {
    const { status, basis, program } = this;
    if (status !== "optimal") return status === "unbounded" || status === "failed";
    for (let variable = 0; variable < program.modelVariables; variable++) {
      const value = basis.value[variable] * program.unit[variable];
      if (program.lower[variable] === -Infinity && value < this.boundOf(variable, -1)) return true;
      if (program.upper[variable] === Infinity && value > this.boundOf(variable, 1)) return true;
    }
    return false;
  }

  /** The true upper bound (`side` 1) or lower bound (−1) of a column, or of the logical of one of the model's rows. */
  private boundOf(variable: number, side: number): number {
    const row = variable - this.columnCount;
    if (row < 0) return (side > 0 ? this.upper : this.lower)[variable];
    return -(side > 0 ? this.model.rowLower : this.model.rowUpper)[row];
  }

  /** Brings in the far bounds up to about this size. False if there are none. */
  private bringInBounds(size: number): boolean {
    const { program, basis } = this;
    if (size < program.nearestFar) return false;
    program.farFrom = Math.max(program.farFrom, SIMILAR_BOUNDS * size);
    program.nearestFar = Infinity;
    for (let variable = 0; variable < program.modelVariables; variable++) {
      program.setBounds(variable, this.boundOf(variable, -1), this.boundOf(variable, 1));
    }
    basis.restoreBounds();
    this.phases.phase = "start";
    for (const checkpoint of this.checkpoints) checkpoint.solved = false;
    return true;
  }

  private followBounds(): void {
    const { phases, changed, changedCount } = this;
    if (changedCount === 0) return;
    phases.interrupt();
    if (phases.phase === "ready" && !phases.dual.followBounds(changed, changedCount)) phases.phase = "start";
    for (let k = 0; k < changedCount; k++) this.isChanged[changed[k]] = 0;
    this.changedCount = 0;
  }

  /** Drops the added rows from `first` on that are not wanted. Returns those that stay, or undefined if all do. */
  private keepRows(first: number, wanted: (row: AddedRow, index: number) => boolean): number[] | undefined {
    const { added, rowCount, columnCount } = this;
    const offset = this.model.rowCount;
    const kept: number[] = [];
    for (let index = first; index < rowCount; index++) {
      if (wanted(added[index - offset], index)) kept.push(index);
      else this.crossed -= this.crossing(columnCount + index);
    }
    if (first + kept.length === rowCount) return undefined;
    keepEntries(added, -offset, first, kept);
    added.length = first + kept.length - offset;
    this.program.keepRows(first, kept);
    return kept;
  }

  /** Brings an optimum out into the model's units. */
  private publish(): void {
    const { values, lower, upper, columnCount, added } = this;
    const { value, state, basic, basicCount } = this.basis;
    const { unit, integer } = this.program;
    for (let column = 0; column < columnCount; column++) values[column] = value[column] * unit[column];
    for (let position = 0; position < basicCount; position++) {
      const column = basic[position];
      // Just beyond a bound, an integer would look fractional, and branching on it would change nothing.
      if (column < columnCount && integer[column])
        values[column] = Math.max(lower[column], Math.min(upper[column], values[column]));
    }
    const firstAdded = columnCount + this.model.rowCount;
    for (let k = 0; k < added.length; k++) added[k].age = state[firstAdded + k] === BASIC ? added[k].age + 1 : 0;
    // Under a checkpoint the caller may be part-way through the list.
    if (this.depth === 0) this.listLiveColumns();
  }

  private listLiveColumns(): void {
    const { lower, upper, isLive, liveColumns } = this;
    let count = 0;
    for (let column = 0; column < this.columnCount; column++) {
      isLive[column] = lower[column] === upper[column] ? 0 : 1;
      liveColumns[count] = column;
      count += isLive[column];
    }
    this.liveCount = count;
  }
}
