/** Joining the parts of a sweep or of replications, and naming what is missing. */

import { InputError } from "../base/errors.js";
import { wrong } from "../base/values.js";
import type { Part, Row } from "./batch.js";
import { type Axes, type Settings, type Shard, settingsAt, shardOfPoint } from "./grid.js";
import { isPart } from "./stored.js";

export interface MissingPoint {
  readonly point: number;
  /** Where the rows tell. */
  readonly settings?: Settings;
  /** The shard that it falls to, if all the parts agree on how many there are. */
  readonly shard?: Shard;
}

interface Merged<Kept = Row> {
  /** In order, each point once. */
  readonly rows: Kept[];
  readonly missing: MissingPoint[];
}

/** Rows may come in any order, and more than once. Those of different runs are refused. */
export function mergeRows<Kept extends { readonly part: Part & { readonly axes?: Axes } } = Row>(
  rows: readonly Kept[],
): Merged<Kept> {
  if (!Array.isArray(rows) || rows.length === 0) throw new InputError("there are no rows to merge");
  const stray = rows.findIndex((row) => !isPart(row?.part));
  if (stray >= 0) throw wrong(rows[stray], "a row from sweep, replicate or readRows", { field: `rows[${stray}]` });
  const { key, points, axes } = rows[0].part;
  if (rows.some(({ part }) => part.key !== key || part.points !== points)) {
    throw new InputError("the rows come from different runs: their data, settings or points differ");
  }
  const rowOfPoint = new Map<number, Kept>(rows.map((row) => [row.part.point, row]));
  const counts = new Set<number | undefined>(rows.map(({ part }) => part.shard?.count));
  const count = counts.size === 1 ? [...counts][0] : undefined;
  const merged: Merged<Kept> = { rows: [], missing: [] };
  for (let point = 1; point <= points; point++) {
    const row = rowOfPoint.get(point);
    if (row) merged.rows.push(row);
    else {
      const shard = count === undefined ? undefined : { index: shardOfPoint(point, count), count };
      merged.missing.push({ point, settings: axes && settingsAt(axes, point), shard });
    }
  }
  return merged;
}
