/**
 * The only loops that run over every site. There are few of them on purpose: each distinct loop is slow until the
 * JavaScript engine has compiled it, which in a short solve costs more than the search.
 */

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

/** The indices below `count` at which the value is below `threshold`. */
export function indicesBelow(values: Float64Array, count: number, threshold: number): number[] {
  const indices: number[] = [];
  for (let k = 0; k < count; k++) if (values[k] < threshold) indices.push(k);
  return indices;
}
