/** What the root's relaxation knows about a program's columns. It steers heuristics, and proves nothing. Plain data. */
import type { Restriction } from "../model/restriction.js";

export interface Guide {
  readonly point: Float64Array;
  readonly reducedCost: Float64Array;
  /** By family name: what the root pays for a unit of margin. */
  readonly prices: Readonly<Record<string, number>>;
}

export function guideWithin({ origin }: Restriction, { point, reducedCost, prices }: Guide): Guide {
  const pick = (values: Float64Array) => Float64Array.from(origin, (column) => values[column]);
  return { point: pick(point), reducedCost: pick(reducedCost), prices };
}
