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
import { Elimination } from "../lu/elimination.js";
import { Factor } from "../lu/factor.js";
import { keepEntries, type Program } from "../program.js";
import { grown, SparseVector } from "../vector.js";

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
const STEADIEST_THRESHOLD = 0.9;

export class Basis {
  // By variable.
  state = new Int8Array(0);
  cost = new Float64Array(0);
  lower = new Float64Array(0);
  upper = new Float64Array(0);
  /** Of nonbasic variables. Those of basic ones are copied here only by `completeValues`. */
  value = new Float64Array(0);
  reducedCost = new Float64Array(0);
  // By position.
  basic = new Int32Array(0);
  basicValue = new Float64Array(0);
  /** The squared length of the position's row of B⁻¹. */
  weight = new Float64Array(0);
  /** As many as the rows, except between the loading of a basis and its repair. */
  basicCount = 0;

  /** cost·x for the working costs. Fields for fractions start as NaN: one that starts whole costs a recompilation. */
  objective = Number.NaN;
  costsBent = false;
  boundsBent = false;
  factor = new Factor();
  factorStale = true;
  /** A factor that a checkpoint hopes to return to. */
  reserved: Factor | undefined = undefined;
  /** Whether the factor, the values and the reduced costs were all computed afresh since the last step. */
  fresh = false;
  pivots = 0;
  /** Scratch, by row or position. */
  vector = new SparseVector(0);
  byRow = new Float64Array(0);
  readonly elimination = new Elimination();
  private readonly factors = [this.factor];

  /** Starts from the basis of all logicals, where B = I. */
  constructor(readonly program: Program) {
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
    if (this.byRow.length < program.rowCapacity) this.reserve();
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
    this.cost.set(this.program.cost.subarray(0, this.program.variableCount));
    this.costsBent = false;
  }

  restoreBounds(): void {
    const { lower, upper, variableCount } = this.program;
    this.lower.set(lower.subarray(0, variableCount));
    this.upper.set(upper.subarray(0, variableCount));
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
    const renewal = factor.buildWork + 3 * program.rows.start[program.rowCount] + 10 * program.variableCount;
    return factor.updates >= share * factor.updateLimit || factor.updateWork > share * renewal;
  }

  /** Factors B. If it is singular, logicals replace the dependent columns, and the result is false. */
  refactor(): boolean {
    const { columns, columnCount, rowCount } = this.program;
    if (this.factor === this.reserved) {
      const next = (this.factors.indexOf(this.factor) + 1) % FACTORS_KEPT;
      this.factors[next] ??= new Factor();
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
    const { vector, basic, basicCount } = this;
    vector.clear();
    for (let position = 0; position < basicCount; position++) {
      if (cost[basic[position]] !== 0) vector.add(position, cost[basic[position]]);
    }
    this.factor.solveTransposed(vector, false);
    return vector.values;
  }

  computeReducedCosts(): void {
    const { state, cost, reducedCost } = this;
    const { columns, variableCount } = this.program;
    const prices = this.computePrices(cost);
    for (let variable = 0; variable < variableCount; variable++) {
      reducedCost[variable] = state[variable] === BASIC ? 0 : cost[variable] - columns.dot(variable, prices);
    }
  }

  /** Computes the basic values and the objective. A second pass solves for what the first one missed. */
  computeValues(): void {
    const { basicValue, basicCount, byRow, vector } = this;
    basicValue.fill(0, 0, basicCount);
    for (let pass = 0; pass < 2; pass++) {
      if (this.measureResiduals() <= pass * REFINE_ABOVE) return;
      vector.clear();
      for (let row = 0; row < basicCount; row++) if (byRow[row] !== 0) vector.add(row, byRow[row]);
      this.factor.solve(vector, false);
      for (let k = 0; k < vector.count; k++) basicValue[vector.indices[k]] -= vector.values[vector.indices[k]];
    }
    this.measureResiduals();
  }

  /** Copies the basic variables' values to `value`. */
  completeValues(): void {
    const { value, basic, basicValue, basicCount } = this;
    for (let position = 0; position < basicCount; position++) value[basic[position]] = basicValue[position];
  }

  /** Completes `value`, computes the objective, leaves [A I] x in `byRow`, and returns its largest entry. */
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
    this.state = grown(this.state, size);
    this.cost = grown(this.cost, size);
    this.lower = grown(this.lower, size);
    this.upper = grown(this.upper, size);
    this.value = grown(this.value, size);
    this.reducedCost = grown(this.reducedCost, size);
    // A loaded basis may name too many variables.
    this.basic = grown(this.basic, size);
    this.weight = grown(this.weight, size);
    this.basicValue = grown(this.basicValue, rowCapacity);
    this.byRow = new Float64Array(rowCapacity);
    this.vector = new SparseVector(rowCapacity);
  }
}
