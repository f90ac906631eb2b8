/** The plane geometry of a model with two variables. */

export type Spot = readonly number[];

/** The points with lower ≤ normal · point ≤ upper. */
export interface Strip {
  readonly normal: Spot;
  readonly lower: number;
  readonly upper: number;
}

/** A share of the numbers' size. It keeps the region of an equation, which has no width, from being lost to rounding. */
const ROUNDING = 1e-9;

export const along = ({ normal }: Pick<Strip, "normal">, [x, y]: Spot) => normal[0] * x + normal[1] * y;

export function boundStrip(variable: number, lower: number, upper: number): Strip {
  return { normal: [1 - variable, variable], lower, upper };
}

/** A strip's edges, each as a strip of no width. */
export function edgesOf({ normal, lower, upper }: Strip): Strip[] {
  const limits = normal.some(Boolean) ? [...new Set([lower, upper])].filter(Number.isFinite) : [];
  return limits.map((limit) => ({ normal, lower: limit, upper: limit }));
}

function excesses(strip: Strip, spot: Spot): number[] {
  const total = along(strip, spot);
  const allowance = ROUNDING * (1 + Math.abs(strip.normal[0] * spot[0]) + Math.abs(strip.normal[1] * spot[1]));
  return [strip.lower - total - allowance, total - strip.upper - allowance];
}

export function contains(strips: readonly Strip[], spot: Spot): boolean {
  return strips.every((strip) => excesses(strip, spot).every((excess) => excess <= 0));
}

/** The part of a convex polygon that lies in every strip, cut by one edge at a time (Sutherland and Hodgman, 1974). */
export function clip(polygon: readonly Spot[], strips: readonly Strip[]): readonly Spot[] {
  let kept = polygon;
  for (const strip of strips) {
    for (const side of [0, 1]) {
      kept = kept.flatMap((from, index, all) => {
        const to = all[(index + 1) % all.length];
        const [here, there] = [excesses(strip, from)[side], excesses(strip, to)[side]];
        const crossing =
          here <= 0 !== there <= 0 ? [from.map((at, axis) => at + ((to[axis] - at) * here) / (here - there))] : [];
        return here <= 0 ? [from, ...crossing] : crossing;
      });
    }
  }
  return kept;
}

/** The two points of a thin polygon that are furthest apart. Empty if the polygon is. */
export function endsOf(polygon: readonly Spot[]): Spot[] {
  const furthest = (from: Spot) => {
    const distance = ([x, y]: Spot) => Math.hypot(x - from[0], y - from[1]);
    return polygon.reduce((best, spot) => (distance(spot) > distance(best) ? spot : best));
  };
  return polygon.length === 0 ? [] : [furthest(polygon[0]), furthest(furthest(polygon[0]))];
}

/** Every point where two of the strips' edges cross. */
export function crossings(strips: readonly Strip[]): Spot[] {
  const edges = strips.flatMap(edgesOf);
  return edges.flatMap(({ normal: [a, b], lower: e }, index) =>
    edges.slice(0, index).flatMap(({ normal: [c, d], lower: f }) => {
      const determinant = a * d - b * c;
      const parallel = Math.abs(determinant) <= ROUNDING * Math.abs(a * d);
      return parallel ? [] : [[(e * d - b * f) / determinant, (a * f - e * c) / determinant]];
    }),
  );
}

export function between([from, to]: readonly Spot[], share: number): Spot {
  return from.map((at, axis) => at + share * (to[axis] - at));
}

/** Over the least and the most of each coordinate. */
export function rectangle([[left, right], [bottom, top]]: readonly Spot[]): Spot[] {
  return [
    [left, bottom],
    [right, bottom],
    [right, top],
    [left, top],
  ];
}

/** By the shoelace formula. */
export function areaOf(polygon: readonly Spot[]): number {
  const crosses = polygon.map(
    ([x, y], k) => x * polygon[(k + 1) % polygon.length][1] - y * polygon[(k + 1) % polygon.length][0],
  );
  return Math.abs(crosses.reduce((sum, cross) => sum + cross, 0)) / 2;
}
