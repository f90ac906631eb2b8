/** A sum of sparse vectors: dense values and a list of the places used, so that clearing costs no more than filling. */
import { CANCELLATION } from "../../base/tolerances.js";

export class SparseSum {
  readonly values: Float64Array;
  /** The sum of the absolute values added at each place, by which its rounding error is judged. 0 where nothing was. */
  readonly sizes: Float64Array;
  readonly places: Int32Array;
  count = 0;

  constructor(length: number) {
    this.values = new Float64Array(length);
    this.sizes = new Float64Array(length);
    this.places = new Int32Array(length);
  }

  add(place: number, value: number): void {
    if (value === 0) return;
    if (this.sizes[place] === 0) this.places[this.count++] = place;
    this.values[place] += value;
    this.sizes[place] += Math.abs(value);
  }

  /** Adds `weight` times a vector, no entry of which is 0. */
  addVector(indices: Int32Array, entries: Float64Array, weight: number, length = indices.length): void {
    if (weight === 0) return;
    const { values, sizes, places } = this;
    let { count } = this;
    for (let k = 0; k < length; k++) {
      const place = indices[k];
      const value = weight * entries[k];
      if (sizes[place] === 0) places[count++] = place;
      values[place] += value;
      sizes[place] += value < 0 ? -value : value;
    }
    this.count = count;
  }

  /** Whether all that is left at a place is the noise of a cancellation. */
  cancels(place: number): boolean {
    return Math.abs(this.values[place]) <= CANCELLATION * this.sizes[place];
  }

  clear(): void {
    const { values, sizes, places } = this;
    for (let k = 0; k < this.count; k++) {
      values[places[k]] = 0;
      sizes[places[k]] = 0;
    }
    this.count = 0;
  }
}
