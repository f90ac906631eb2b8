/**
 * Places a graph's nodes so that distances on the page follow distances along its edges.
 *
 * It lowers the stress Σ (|p_i − p_j| − d_ij)² / d_ij², where d counts edges, by moving one pair at a time toward its
 * distance, with steps that shrink (Zheng, Pawar and Goodman, "Graph drawing by stochastic gradient descent", 2019).
 * The order of pairs is seeded, so a graph always gets the same picture. Work and memory grow with nodes².
 */
import { alea } from "../../base/random.js";

const ROUNDS = 30;
const LAST_STEP = 0.1;

type Edges = readonly (readonly [number, number])[];

/** Pieces that no path joins are tied on by an edge that is not drawn, so that they lie beside the rest. */
function neighboursOf(nodeCount: number, edges: Edges, random: () => number): number[][] {
  const neighbours = Array.from({ length: nodeCount }, (): number[] => []);
  const join = (from: number, to: number) => {
    neighbours[from].push(to);
    neighbours[to].push(from);
  };
  for (const [from, to] of edges) join(from, to);
  const reached = new Set<number>();
  for (let first = 0; first < nodeCount; first++) {
    if (reached.has(first)) continue;
    if (first > 0) join(first, Math.floor(random() * first));
    reached.add(first);
    for (const node of reached) for (const next of neighbours[node]) reached.add(next);
  }
  return neighbours;
}

function edgeDistances(neighbours: readonly (readonly number[])[]): Uint16Array {
  const nodeCount = neighbours.length;
  const distance = new Uint16Array(nodeCount * nodeCount);
  for (let origin = 0; origin < nodeCount; origin++) {
    const row = origin * nodeCount;
    const queue = [origin];
    for (const node of queue) {
      for (const next of neighbours[node]) {
        if (next === origin || distance[row + next] > 0) continue;
        distance[row + next] = distance[row + node] + 1;
        queue.push(next);
      }
    }
  }
  return distance;
}

/** Each node's x and y, from 0 to 1, with the graph's longer side along x. */
export function layOut(nodeCount: number, edges: Edges): [number, number][] {
  const random = alea("layout");
  const distance = edgeDistances(neighboursOf(nodeCount, edges, random));
  const widest = distance.reduce((most, value) => Math.max(most, value), 1);
  const x = Float64Array.from({ length: nodeCount }, random);
  const y = Float64Array.from({ length: nodeCount }, random);
  for (let round = 0; round < ROUNDS; round++) {
    const step = widest ** 2 * (LAST_STEP / widest ** 2) ** (round / (ROUNDS - 1));
    for (let move = 0; move < nodeCount * nodeCount; move++) {
      const i = Math.floor(random() * nodeCount);
      const j = Math.floor(random() * nodeCount);
      const dx = x[i] - x[j];
      const dy = y[i] - y[j];
      const length = Math.sqrt(dx * dx + dy * dy);
      if (length === 0) continue;
      const wanted = distance[i * nodeCount + j];
      const pull = (Math.min(1, step / (wanted * wanted)) * (length - wanted)) / (2 * length);
      x[i] -= pull * dx;
      y[i] -= pull * dy;
      x[j] += pull * dx;
      y[j] += pull * dy;
    }
  }

  const mean = (term: (node: number) => number) => x.reduce((sum, _, node) => sum + term(node), 0) / nodeCount;
  const covariance = (a: Float64Array, b: Float64Array) =>
    mean((node) => a[node] * b[node]) - mean((node) => a[node]) * mean((node) => b[node]);
  const angle = Math.atan2(2 * covariance(x, y), covariance(x, x) - covariance(y, y)) / 2;
  const along = normalised(x.map((value, node) => value * Math.cos(angle) + y[node] * Math.sin(angle)));
  const across = normalised(y.map((value, node) => value * Math.cos(angle) - x[node] * Math.sin(angle)));
  return Array.from(along, (value, node) => [value, across[node]]);
}

function normalised(values: Float64Array): Float64Array {
  const low = Math.min(...values);
  const range = Math.max(...values) - low;
  // A side this much shorter than an edge is noise, which stretching would turn into a zigzag.
  return values.map((value) => (range < 0.5 ? 0.5 : (value - low) / range));
}
