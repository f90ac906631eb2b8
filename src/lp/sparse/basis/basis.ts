/**
 * A basis and the solution that it fixes.
 *
 * As many variables as there are rows are *basic*, each at a *position*; their columns form the matrix B. Every other
 * variable rests at a bound, or at 0 if it has none. Then B·x_B = −N·x_N gives the basic values, Bᵀy = c_B the row
 * prices, and d = c − [A I]ᵀy the reduced costs: the objective's change for each unit that a variable rises.
 *
 * The costs and bounds here are working copies, which the methods bend for a while and put back before they finish.
 * Invariant: d is kept for every logical, so y can be read from it, and for every column that can move. A fixed
 * column's is worked out when it is needed.
 */

import { type Heap, type int, NO_BYTES, NO_FLOATS, NO_INTS } from "../../../kernels/heap.js";
import { CompensatedSum } from "../../compensated.js";
import { Elimination } from "../lu/elimination.js";
import { Factor } from "../lu/factor.js";
import { keepEntries, type Program } from "../program.js";
import { SparseVector } from "../vector.js";

/** Where a variable stands. At a bound, the code is the direction in which it can move. Odd codes can move. */
export const BASIC = 0;
export const AT_LOWER = 1;
export const AT_UPPER = -1;
export const FIXED = 2;
export const FREE = 3;

export const NONE = -1;
/** An edge weight that has to be computed before it is trusted. Until then it counts as 1. */
export const UNKNOWN_WEIGHT = -1;
/** Factors kept, so that a checkpoint usually finds its own again. */
const FACTORS_KEPT = 4;
/** Equations that basic values miss by more than this get a round of iterative refinement. */
const REFINE_ABOVE = 1e-11;
/** After trouble, the share of its column that a pivot must have doubles, up to this. */
const STEADIEST_THRESHOLD = 0.9;
/** What computing the values and reduced costs afresh takes, in entries touched. */
const RENEWAL_PER_ENTRY = 3;
const RENEWAL_PER_VARIABLE = 10;

export class Basis {
  readonly heap: Heap;
  // By variable.
  state = NO_BYTES;
  cost = NO_FLOATS;
  lower = NO_FLOATS;
  upper = NO_FLOATS;
  /** Of nonbasic variables. Those of basic ones are copied here only by `completeValues`. */
  value = NO_FLOATS;
  reducedCost = NO_FLOATS;
  // By position.
  basic = NO_INTS;
  basicValue = NO_FLOATS;
  /** The squared length of the position's row of B⁻¹. */
  weight = NO_FLOATS;
  /** As many as the rows, except between the loading of a basis and its repair. */
  basicCount: int = 0;

  /** cost·x for the working costs. Fields for fractions start as NaN: one that starts as an integer costs a recompilation. */
  objective = Number.NaN;
  costsBent = false;
  boundsBent = false;
  factor: Factor;
  factorStale = true;
  /** A factor that a checkpoint hopes to return to. */
  reserved: Factor | undefined = undefined;
  /** Whether the factor, the values and the reduced costs were all computed afresh since the last step. */
  fresh = false;
  pivots: int = 0;
  /** Scratch, by row or position. */
  vector!: SparseVector;
  byRow = NO_FLOATS;
  readonly sum = new CompensatedSum();
  readonly elimination: Elimination;
  private rowCapacity = 0;
  private readonly factors: Factor[];

  /** Starts from the basis of all logicals, where B = I. */
  constructor(readonly program: Program) {
    this.heap = program.heap;
    this.factor = new Factor(this.heap);
    this.factors = [this.factor];
    this.elimination = new Elimination(this.heap);
    this.reserve();
    this.state.fill(AT_LOWER, 0, program.columnCount);
    this.restoreCosts();
    this.restoreBounds();
    for (let row = 0; row < program.rowCount; row++) this.addLogical(row, 1);
  }

  /** Whether no column is basic, so that there is nothing to lose by straying from this basis. */
  get isCold(): boolean {
    const firstBasic = this.state.indexOf(BASIC);
    return firstBasic < 0 || firstBasic >= this.program.columnCount;
  }

  /** Makes a row's logical basic, in a new position. For a new row this changes no other value, price or weight. */
  addLogical(row: number, weight: number): void {
    const { program } = this;
    if (this.rowCapacity < program.rowCapacity) this.reserve();
    const logical = program.columnCount + row;
    this.state[logical] = BASIC;
    this.cost[logical] = 0;
    this.reducedCost[logical] = 0;
    this.lower[logical] = program.lower[logical];
    this.upper[logical] = program.upper[logical];
    this.weight[this.basicCount] = weight;
    this.basic[this.basicCount++] = logical;
    this.factorStale = true;
  }

  /** Follows `Program.keepRows`, where the logicals of the rows that go are basic. That changes no other weight. */
  keepRows(first: number, kept: readonly number[]): void {
    const { basic, weight, program } = this;
    const firstLogical = program.columnCount + first;
    const renumbered = new Map(kept.map((row, k) => [program.columnCount + row, firstLogical + k]));
    let count = 0;
    for (let position = 0; position < this.basicCount; position++) {
      const variable = basic[position] < firstLogical ? basic[position] : renumbered.get(basic[position]);
      if (variable === undefined) continue;
      weight[count] = weight[position];
      basic[count++] = variable;
    }
    this.basicCount = count;
    for (const array of [this.state, this.cost, this.lower, this.upper, this.value, this.reducedCost]) {
      keepEntries(array, program.columnCount, first, kept);
    }
    this.factorStale = true;
  }

  /** Follows a wholesale change of `state`. */
  listBasic(): void {
    const { state, basic } = this;
    const { variableCount } = this.program;
    let count = 0;
    for (let variable = 0; variable < variableCount; variable++)
      if (state[variable] === BASIC) basic[count++] = variable;
    this.basicCount = count;
    this.weight.fill(UNKNOWN_WEIGHT, 0, count);
    this.factorStale = true;
  }

  restoreCosts(): void {
    this.cost.set(this.program.cost);
    this.costsBent = false;
  }

  restoreBounds(): void {
    this.lower.set(this.program.lower);
    this.upper.set(this.program.upper);
    this.boundsBent = false;
  }

  /** Rests a nonbasic variable on a bound. Given two, it changes sides if its reduced cost is wrong by over `slack`. */
  rest(variable: number, slack: number): void {
    const lower = this.lower[variable];
    const upper = this.upper[variable];
    let state = AT_LOWER;
    if (lower === upper) state = FIXED;
    else if (lower === -Infinity) state = upper === Infinity ? FREE : AT_UPPER;
    else if (upper < Infinity) {
      const old = this.state[variable];
      const limit = old === AT_UPPER ? slack : old === AT_LOWER ? -slack : 0;
      if (this.reducedCost[variable] < limit) state = AT_UPPER;
    }
    this.state[variable] = state;
    this.value[variable] = state === AT_UPPER ? upper : state === FREE ? 0 : lower;
  }

  /** Rests every nonbasic variable on a bound; with `flips`, on the one that suits its reduced cost. @compiled */
  restAll(flips: boolean): void {
    const { variableCount, dualTolerance } = this.program;
    for (let variable = 0; variable < variableCount; variable++) {
      if (this.state[variable] !== BASIC) this.rest(variable, flips ? dualTolerance[variable] : Infinity);
    }
  }

  /** The largest reduced cost that points to a bound which is not there. @compiled */
  worstUnflippable(): number {
    const { reducedCost, lower, upper } = this;
    const { variableCount } = this.program;
    let worst = 0;
    for (let variable = 0; variable < variableCount; variable++) {
      if (upper[variable] === Infinity && -reducedCost[variable] > worst) worst = -reducedCost[variable];
      if (lower[variable] === -Infinity && reducedCost[variable] > worst) worst = reducedCost[variable];
    }
    return worst;
  }

  /** How much the objective falls for each unit that a variable moves off its bound. Positive is dual infeasible. */
  attraction(variable: number): number {
    const state = this.state[variable];
    if ((state & 1) === 0) return 0;
    return state === FREE ? Math.abs(this.reducedCost[variable]) : -state * this.reducedCost[variable];
  }

  /** A column's reduced cost, from the logicals'. */
  priceColumn(column: number): number {
    const { cost, reducedCost } = this;
    const { columnCount, columns } = this.program;
    const { start, index, value } = columns;
    let sum = cost[column];
    for (let k = start[column], end = start[column + 1]; k < end; k++) {
      const logical = columnCount + index[k];
      sum -= value[k] * (cost[logical] - reducedCost[logical]);
    }
    return sum;
  }

  /** Whether solves have lost `share` as much work to updates as starting afresh would cost. */
  isWorn(share: number): boolean {
    const { factor, program } = this;
    const renewal =
      factor.buildWork +
      RENEWAL_PER_ENTRY * program.rows.start[program.rowCount] +
      RENEWAL_PER_VARIABLE * program.variableCount;
    return factor.updates >= share * factor.updateLimit || factor.updateWork > share * renewal;
  }

  /** Factors B. If it is singular, logicals replace the dependent columns, and the result is false. */
  refactor(): boolean {
    const { columns, columnCount, rowCount } = this.program;
    if (this.factor === this.reserved) {
      const next = (this.factors.indexOf(this.factor) + 1) % FACTORS_KEPT;
      this.factors[next] ??= new Factor(this.heap);
      this.factor = this.factors[next];
    }
    for (let intact = true; ; intact = false) {
      const rank = this.elimination.run(columns, columnCount, rowCount, this.basic, this.basicCount, this.factor);
      if (rank === rowCount && rank === this.basicCount) {
        this.factorStale = false;
        return intact;
      }
      this.repair();
    }
  }

  /** Makes later factors more accurate and less sparse. */
  steady(): void {
    this.elimination.threshold = Math.min(STEADIEST_THRESHOLD, 2 * this.elimination.threshold);
  }

  private repair(): void {
    const { basic, basicCount, factor, program } = this;
    this.basicCount = 0;
    for (let position = 0; position < basicCount; position++) {
      const variable = basic[position];
      if (factor.slotOfPosition[position] >= 0) basic[this.basicCount++] = variable;
      else this.rest(variable, 0);
    }
    for (let row = 0; row < program.rowCount; row++) {
      if (factor.slotOfRow[row] >= 0) continue;
      this.state[program.columnCount + row] = BASIC;
      basic[this.basicCount++] = program.columnCount + row;
    }
    this.weight.fill(UNKNOWN_WEIGHT);
  }

  /** Solves Bᵀy = c_B for the given costs, and leaves y in `vector`. */
  computePrices(cost: Float64Array): Float64Array {
    this.listBasicCosts(cost);
    this.factor.solveTransposed(this.vector, false);
    return this.vector.values;
  }

  /** @compiled */
  private listBasicCosts(cost: Float64Array): void {
    const { vector, basic, basicCount } = this;
    vector.clear();
    for (let position = 0; position < basicCount; position++) {
      if (cost[basic[position]] !== 0) vector.add(position, cost[basic[position]]);
    }
  }

  computeReducedCosts(): void {
    this.priceColumns(this.computePrices(this.cost));
  }

  /** @compiled */
  private priceColumns(prices: Float64Array): void {
    const { state, cost, reducedCost } = this;
    const { columns, variableCount } = this.program;
    for (let variable = 0; variable < variableCount; variable++) {
      reducedCost[variable] = state[variable] === BASIC ? 0 : cost[variable] - columns.dot(variable, prices);
    }
  }

  /** Computes the basic values and the objective. A second pass solves for what the first one missed. */
  computeValues(): void {
    const { basicValue, basicCount, vector } = this;
    basicValue.fill(0, 0, basicCount);
    for (let pass = 0; pass < 2; pass++) {
      if (this.measureResiduals() <= pass * REFINE_ABOVE) return;
      this.listResiduals();
      this.factor.solve(vector, false);
      this.moveBasicValues(vector, 1);
    }
    this.measureResiduals();
  }

  /** @compiled */
  private listResiduals(): void {
    const { byRow, vector } = this;
    vector.clear();
    for (let row = 0; row < this.basicCount; row++) if (byRow[row] !== 0) vector.add(row, byRow[row]);
  }

  /** Subtracts `step` times a solved column. @compiled */
  moveBasicValues(column: SparseVector, step: number): void {
    const { indices, values, count } = column;
    for (let k = 0; k < count; k++) this.basicValue[indices[k]] -= step * values[indices[k]];
  }

  /** Copies the basic variables' values to `value`. */
  completeValues(): void {
    const { value, basic, basicValue, basicCount } = this;
    for (let position = 0; position < basicCount; position++) value[basic[position]] = basicValue[position];
  }

  /** Completes `value`, computes the objective, leaves [A I] x in `byRow`, and returns its largest entry. @compiled */
  measureResiduals(): number {
    const { value, cost, byRow } = this;
    const { columnCount, rowCount, columns } = this.program;
    const { start, index, value: entry } = columns;
    this.completeValues();
    let objective = 0;
    for (let row = 0; row < rowCount; row++) {
      byRow[row] = value[columnCount + row];
      objective += cost[columnCount + row] * byRow[row];
    }
    for (let column = 0; column < columnCount; column++) {
      const amount = value[column];
      if (amount === 0) continue;
      objective += cost[column] * amount;
      for (let k = start[column], end = start[column + 1]; k < end; k++) byRow[index[k]] += amount * entry[k];
    }
    this.objective = objective;
    let largest = 0;
    for (let row = 0; row < rowCount; row++) if (!(Math.abs(byRow[row]) <= largest)) largest = Math.abs(byRow[row]);
    return largest;
  }

  /** Fills `into` with a position's row of B⁻¹, and prepares the factor for that position to leave. */
  solveRow(position: number, into: SparseVector): void {
    into.clear();
    into.add(position, 1);
    this.factor.solveTransposed(into, true);
  }

  /** Fills `into` with B⁻¹ times a variable's column, and prepares the factor for that variable to enter. */
  solveColumn(variable: number, into: SparseVector): void {
    into.clear();
    into.addLine(this.program.columns, variable, 1);
    this.factor.solve(into, true);
  }

  /** Swaps a variable into the basis. It has moved by `step`; the one that leaves rests on the given side. */
  exchange(position: number, entering: number, step: number, pivot: number, side: number): void {
    const leaving = this.basic[position];
    this.value[leaving] = side === AT_UPPER ? this.upper[leaving] : this.lower[leaving];
    this.state[leaving] = this.lower[leaving] === this.upper[leaving] ? FIXED : side;
    this.state[entering] = BASIC;
    this.basic[position] = entering;
    this.basicValue[position] = this.value[entering] + step;
    this.factor.update(position, pivot);
    this.fresh = false;
    this.pivots++;
  }

  private reserve(): void {
    const { columnCount, rowCapacity } = this.program;
    const size = columnCount + rowCapacity;
    this.rowCapacity = rowCapacity;
    this.state = this.heap.grown(this.state, size);
    this.cost = this.heap.grown(this.cost, size);
    this.lower = this.heap.grown(this.lower, size);
    this.upper = this.heap.grown(this.upper, size);
    this.value = this.heap.grown(this.value, size);
    this.reducedCost = this.heap.grown(this.reducedCost, size);
    // A loaded basis may name too many variables.
    this.basic = this.heap.grown(this.basic, size);
    this.weight = this.heap.grown(this.weight, size);
    this.basicValue = this.heap.grown(this.basicValue, rowCapacity);
    this.byRow = this.heap.array(Float64Array, rowCapacity);
    this.vector = new SparseVector(this.heap, rowCapacity);
  }
}
