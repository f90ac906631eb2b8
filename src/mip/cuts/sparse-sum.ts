const CANCELLED = 1e-12;

/** A sum of sparse vectors: dense values and a list of the places used, so that clearing costs no more than filling. */
export class SparseSum {
  readonly values: Float64Array;
  readonly places: Int32Array;
  count = 0;
  private readonly listed: Uint8Array;

  constructor(length: number) {
    this.values = new Float64Array(length);
    this.places = new Int32Array(length);
    this.listed = new Uint8Array(length);
  }

  /** What is left of a near-total cancellation is rounding error, and becomes 0. */
  add(place: number, value: number): void {
    if (!this.listed[place]) {
      this.listed[place] = 1;
      this.places[this.count++] = place;
    }
    const sum = this.values[place] + value;
    this.values[place] = Math.abs(sum) < CANCELLED * Math.abs(value) ? 0 : sum;
  }

  clear(): void {
    const { values, places, listed } = this;
    for (let k = 0; k < this.count; k++) {
      values[places[k]] = 0;
      listed[places[k]] = 0;
    }
    this.count = 0;
  }
}
