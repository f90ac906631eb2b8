/**
 * The proof that a relaxation is unbounded. Some nonbasic columns wait far out, where no bound
 * holds them. Move them on together and let the basic columns keep the tight rows in place: the
 * objective falls, and if no bound or row ever stops that move, it falls without end.
 */
import { DENSE_RAY_NOISE } from "../../base/tolerances.js";
import type { Vertex } from "./vertex.js";

export function hasImprovingRay({ arena, basis, columns, pool, kernels, costNoise }: Vertex): boolean {
  const { f64 } = arena;
  const { columnAt, positionOf, low, high, reducedCost } = columns;
  const ray = Float64Array.from(columnAt, (_, at) => {
    const cost = at < columns.count ? f64[reducedCost + at] : 0;
    return Math.abs(cost) > costNoise && !Number.isFinite(f64[(cost > 0 ? low : high) + at]) ? -Math.sign(cost) : 0;
  });
  const rate = (slot: number) =>
    ray.reduce((sum, move, at) => sum + move * f64[pool.matrix + columnAt[at] * pool.capacity + slot], 0);
  for (let t = 0; t < basis.size; t++) f64[basis.scratch + t] = -rate(basis.slotOf(t));
  kernels.multiply(basis.column, basis.inverse, basis.capacity, basis.size, basis.scratch);
  for (let b = 0; b < basis.size; b++) ray[positionOf[basis.columnOf(b)]] = f64[basis.column + b];
  const unhindered = (move: number, lower: number, upper: number) =>
    (move >= -DENSE_RAY_NOISE || lower === -Infinity) && (move <= DENSE_RAY_NOISE || upper === Infinity);
  return (
    ray.reduce((sum, move, at) => sum + move * f64[columns.cost + at], 0) < -costNoise &&
    ray.every((move, at) => unhindered(move, f64[low + at], f64[high + at])) &&
    pool.rows.every((row, slot) => unhindered(rate(slot), row.lower, row.upper))
  );
}
