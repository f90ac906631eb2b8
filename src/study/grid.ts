/**
 * The points of a sweep, and how shards share them. Points are numbered from 1, with the last axis changing fastest.
 * Shard I of N takes points I, I + N, I + 2N and so on, so that each gets its part of a hard stretch.
 */
import { InputError } from "../base/errors.js";
import { withCommas } from "../base/limits.js";

export type Setting = number | string | boolean;
export type Settings = Readonly<Record<string, Setting>>;
/** The values that each name takes. A sweep has a point for every combination. */
export type Axes = Readonly<Record<string, readonly Setting[]>>;

/** Share `index`, counted from 1, of `count`. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

export const MOST_POINTS = 100_000;

export function isSetting(value: unknown): value is Setting {
  return typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);
}

/** How many points there are. Refuses axes that make no sweep. */
export function countPoints(axes: Axes): number {
  const entries = Object.entries(axes ?? {});
  if (entries.length === 0) throw new InputError("needs at least one name with its values", { field: "axes" });
  for (const [field, values] of entries) {
    if (!Array.isArray(values) || values.length === 0 || !values.every(isSetting)) {
      throw new InputError("a sweep needs a list of one or more numbers or words", { field });
    }
  }
  const count = entries.reduce((product, [, values]) => product * values.length, 1);
  if (count <= MOST_POINTS) return count;
  throw new InputError(`a sweep may have ${withCommas(MOST_POINTS)} points, and this one has ${withCommas(count)}`);
}

export function settingsAt(axes: Axes, point: number): Settings {
  let rest = point - 1;
  const lastFirst = Object.entries(axes)
    .reverse()
    .map(([name, values]) => {
      const value = values[rest % values.length];
      rest = Math.floor(rest / values.length);
      return [name, value] as const;
    });
  return Object.fromEntries(lastFirst.reverse());
}

export function describeSettings(settings: Settings): string {
  return Object.entries(settings)
    .map(([name, value]) => `${name}=${value}`)
    .join(", ");
}

export function shardOfPoint(point: number, shardCount: number): number {
  return ((point - 1) % shardCount) + 1;
}

export function isShard(shard: Shard): boolean {
  return (
    Number.isInteger(shard?.index) && Number.isInteger(shard.count) && shard.index >= 1 && shard.index <= shard.count
  );
}

export function pointsOfShard(pointCount: number, shard: Shard = { index: 1, count: 1 }): number[] {
  if (!isShard(shard)) throw new InputError("needs whole numbers with 1 ≤ index ≤ count", { field: "shard" });
  const points: number[] = [];
  for (let point = shard.index; point <= pointCount; point += shard.count) points.push(point);
  return points;
}
