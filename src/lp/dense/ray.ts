/**
 * The proof that a relaxation is unbounded. Some nonbasic columns wait far out, where no bound
 * holds them. Move them on together and let the basic columns keep the tight rows in place: the
 * objective falls, and if no bound or row ever stops that move, it falls without end.
 */
import type { Vertex } from "./vertex.js";

const NOISE = 1e-9;

export function hasImprovingRay(vertex: Vertex): boolean {
  const { basis, columns, pool, lower, upper, arena } = vertex;
  const { f64 } = arena;
  const ray = new Float64Array(lower.length);
  for (let position = 0; position < columns.count; position++) {
    const column = columns.columnAt[position];
    const cost = f64[columns.reducedCost + position];
    const open = cost > 0 ? lower[column] === -Infinity : upper[column] === Infinity;
    if (open && Math.abs(cost) > vertex.costNoise) ray[column] = -Math.sign(cost);
  }
  const rate = (slot: number) =>
    ray.reduce((sum, move, j) => sum + move * f64[pool.matrix + j * pool.capacity + slot], 0);
  for (let t = 0; t < basis.size; t++) f64[basis.scratch + t] = -rate(basis.tightSlot[t]);
  basis.solveScratch(basis.column);
  for (let b = 0; b < basis.size; b++) ray[basis.basicColumn[b]] = f64[basis.column + b];
  const unhindered = (move: number, low: number, high: number) =>
    (move >= -NOISE || low === -Infinity) && (move <= NOISE || high === Infinity);
  return (
    ray.reduce((sum, move, column) => sum + move * f64[columns.cost + columns.positionOf[column]], 0) <
      -vertex.costNoise &&
    ray.every((move, column) => unhindered(move, lower[column], upper[column])) &&
    pool.rows.every((row, slot) => unhindered(rate(slot), row.lower, row.upper))
  );
}
