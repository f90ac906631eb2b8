/**
 * Reduced-cost fixing. The relaxation's duals prove that moving a nonbasic variable t away from its
 * bound costs at least |reduced cost| × t. An integer variable can therefore move only as far as
 * keeps that below the room between the node's bound and the cutoff.
 *
 * Invariant: the relaxation's point stays optimal, because each variable keeps the bound it sits on.
 */
import { REDUCED_COST_ROUNDING } from "../../base/tolerances.js";
import { finiteOrNull, type Tracer } from "../../base/trace.js";
import { columnName, type LinearModel } from "../../lp/model.js";
import type { SearchContext } from "../plugins.js";

/** A bound farther off than this helps nothing and harms the arithmetic. */
export const FARTHEST = 1e6;

/** How much of a reduced cost may be rounding error. Beside a cost of 1e13, one of 0.01 proves nothing. */
export function reducedCostNoise({ cost }: LinearModel): number {
  let largest = 0;
  for (let column = 0; column < cost.length; column++) largest = Math.max(largest, Math.abs(cost[column]));
  return REDUCED_COST_ROUNDING * largest;
}

/** Returns how many variables were narrowed. `noise` is the model's `reducedCostNoise`, and `scratch` has room for every column. */
export function fixByReducedCost(
  search: SearchContext,
  noise: number,
  scratch: Int32Array,
  tracer: Tracer | undefined,
): number {
  const { lp, domain, model } = search;
  const { lower, upper, values, objective } = lp;
  const { integer } = model;
  const room = search.cutoff - objective;
  let leastLoss = Infinity;
  let narrowed = 0;
  const columns = lp.listCostly ? scratch : lp.liveColumns;
  const count = lp.listCostly?.(room, scratch) ?? lp.liveCount;
  for (let k = 0; k < count; k++) {
    const column = columns[k];
    const reducedCost = lp.reducedCost(column);
    const rate = Math.abs(reducedCost) - noise;
    if (!(rate * (upper[column] - lower[column]) >= room) || !integer[column]) continue;
    const from = reducedCost > 0 ? lower[column] : upper[column];
    if (!(Math.abs(values[column] - from) < 0.5)) continue;
    const firstBarred = Math.max(1, Math.ceil(room / rate));
    if (firstBarred > Math.min(upper[column] - lower[column], FARTHEST)) continue;
    if (reducedCost > 0) domain.tighten(column, from, from + firstBarred - 1);
    else domain.tighten(column, from - firstBarred + 1, from);
    leastLoss = Math.min(leastLoss, rate * firstBarred);
    narrowed++;
    tracer?.emit({
      type: "fix",
      variable: columnName(model, column),
      lower: finiteOrNull(lower[column]),
      upper: finiteOrNull(upper[column]),
      reducedCost,
      room,
    });
  }
  if (narrowed > 0) search.discard(objective + leastLoss);
  return narrowed;
}
