/**
 * A remembered basis, for backtracking. It keeps the values, reduced costs and edge weights too, and notes how many
 * updates the factor had, so that coming back takes a few block copies and no arithmetic.
 */

import { NO_BYTES, NO_FLOATS, NO_INTS, type NumberArray } from "../../../kernels/heap.js";
import type { Factor } from "../lu/factor.js";
import { type Basis, UNKNOWN_WEIGHT } from "./basis.js";

export class Checkpoint {
  rowCount = 0;
  /** Undefined if the basis had no valid factor. */
  factor: Factor | undefined = undefined;
  private edition = 0;
  private updates = 0;
  /** Whether the values and the reduced costs were kept, and still hold. */
  solved = false;
  private objective = Number.NaN;
  private basicCount = 0;
  private state = NO_BYTES;
  private basic = NO_INTS;
  private weight = NO_FLOATS;
  private value = NO_FLOATS;
  private basicValue = NO_FLOATS;
  private reducedCost = NO_FLOATS;

  /** `solved` says whether the values and the reduced costs are worth keeping. */
  save(basis: Basis, solved: boolean): void {
    const { rowCount, variableCount } = basis.program;
    this.rowCount = rowCount;
    this.basicCount = basis.basicCount;
    this.factor = basis.factorStale ? undefined : basis.factor;
    this.edition = basis.factor.edition;
    this.updates = basis.factor.updates;
    this.solved = solved;
    this.state = copied(basis.state, variableCount, this.state);
    this.basic = copied(basis.basic, basis.basicCount, this.basic);
    this.weight = copied(basis.weight, basis.basicCount, this.weight);
    if (!solved) return;
    this.objective = basis.objective;
    this.value = copied(basis.value, variableCount, this.value);
    this.reducedCost = copied(basis.reducedCost, variableCount, this.reducedCost);
    this.basicValue = copied(basis.basicValue, rowCount, this.basicValue);
  }

  /** Rows added since become basic. Returns whether the values, the reduced costs and the factor are all back. */
  restore(basis: Basis): boolean {
    const { factor, rowCount } = this;
    const { program } = basis;
    const variableCount = program.columnCount + rowCount;
    if (basis.costsBent) basis.restoreCosts();
    if (basis.boundsBent) basis.restoreBounds();
    copied(this.state, variableCount, basis.state);
    copied(this.basic, this.basicCount, basis.basic);
    copied(this.weight, this.basicCount, basis.weight);
    basis.basicCount = this.basicCount;
    basis.fresh = false;
    basis.factorStale = true;
    if (factor?.edition === this.edition) {
      factor.rewind(this.updates);
      basis.factor = factor;
      basis.factorStale = false;
    }
    for (let row = rowCount; row < program.rowCount; row++) basis.addLogical(row, UNKNOWN_WEIGHT);
    if (!this.solved || basis.factorStale) return false;
    basis.objective = this.objective;
    copied(this.value, variableCount, basis.value);
    copied(this.reducedCost, variableCount, basis.reducedCost);
    copied(this.basicValue, rowCount, basis.basicValue);
    return true;
  }
}

/** Copies the first `count` entries, into a larger array if need be, and returns the array that has them. */
function copied<T extends NumberArray>(source: T, count: number, target: T): T {
  const into = target.length >= count ? target : new (target.constructor as new (length: number) => T)(source.length);
  into.set(source.length === count ? source : source.subarray(0, count));
  return into;
}
