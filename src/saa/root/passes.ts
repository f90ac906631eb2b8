/**
 * The only loops that run over every site. There are few of them on purpose: each distinct loop is slow until the
 * JavaScript engine has compiled it, which in a short solve costs more than the search.
 */
import { SUM_ROUNDING } from "../../base/tolerances.js";
import { selectSmallest } from "../rows/select.js";

/** Few solves look at more sites in order than this. */
const FIRST_STRETCH = 128;

/** out += factor × (base + slope × s), with s from `ifRising` where the slope is positive and `ifFalling` elsewhere. */
export function addAtEnd(
  out: Float64Array,
  factor: number,
  base: Float64Array,
  slope: Float64Array,
  ifRising: Float64Array,
  ifFalling: Float64Array,
): void {
  for (let k = 0; k < slope.length; k++) {
    const rate = slope[k];
    out[k] += factor * (base[k] + rate * (rate > 0 ? ifRising : ifFalling)[k]);
  }
}

/** out[first + k] += factor × values[k]. */
export function addMultiple(out: Float64Array, first: number, factor: number, values: Float64Array): void {
  for (let k = 0; k < values.length; k++) out[first + k] += factor * values[k];
}

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

/** The indices below `count` at which the value is below `threshold`. */
export function indicesBelow(values: Float64Array, count: number, threshold: number): number[] {
  const indices: number[] = [];
  for (let k = 0; k < count; k++) if (values[k] < threshold) indices.push(k);
  return indices;
}

/** The indices of the finite keys, least key first. It sorts ever longer stretches, so stopping early saves the rest. */
export function* smallestFirst(keys: Float64Array): Generator<number> {
  const [left, items] = [keys.slice(), new Int32Array(keys.length)];
  for (let k = 0; k < items.length; k++) items[k] = k;
  for (let done = 0; done < keys.length; ) {
    const count = Math.min(keys.length - done, FIRST_STRETCH + 3 * done);
    selectSmallest(left.subarray(done), items.subarray(done), keys.length - done, count);
    for (const item of items.slice(done, done + count).sort((a, b) => keys[a] - keys[b] || a - b)) {
      if (!(keys[item] < Infinity)) return;
      yield item;
    }
    done += count;
  }
}

/** A sum that knows how much rounding can have added to it. */
export class RoundedSum {
  private sum = 0;
  private size = 0;

  add(term: number): void {
    this.sum += term;
    this.size += Math.abs(term);
  }

  get atLeast(): number {
    return this.sum - SUM_ROUNDING * this.size;
  }
}
