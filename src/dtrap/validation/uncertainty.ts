/** Checks how each site's proportion varies. A site's own setting wins over the problem's. */
import { InputError, type InputPlace } from "../../base/errors.js";
import { type Fields, FRACTION, readChoice, readNumber } from "../../base/values.js";
import { SKEWED } from "../../saa/sampling/source.js";
import type { Distribution } from "../problem.js";

/** In the order of their numbers in saa/sampling/source.ts. */
const DISTRIBUTIONS: readonly Distribution[] = ["triangular", "uniform", "normal"];
export const DEFAULT_SPREAD = 0.1;

/** The fields of a `SampledSource`. */
export class Uncertainty {
  readonly spread: Float64Array;
  readonly shape: Uint8Array;
  corners = new Float64Array(0);

  /** `centre` has each site's proportion. */
  constructor(
    problem: Fields,
    readonly centre: Float64Array,
  ) {
    const { spread = DEFAULT_SPREAD, relativeSpread } = readSpreads(problem, {});
    const { distribution = DISTRIBUTIONS[0] } = problem;
    this.shape = new Uint8Array(centre.length).fill(readShape(distribution, {}));
    this.spread =
      relativeSpread === undefined
        ? new Float64Array(centre.length).fill(spread)
        : centre.map((mode) => absoluteSpread(relativeSpread, mode));
  }

  readSite(index: number, fields: Fields, site: string): void {
    const { spread, relativeSpread } = readSpreads(fields, { site });
    if (spread !== undefined) this.spread[index] = spread;
    if (relativeSpread !== undefined) this.spread[index] = absoluteSpread(relativeSpread, this.centre[index]);
    if (fields.distribution !== undefined) this.shape[index] = readShape(fields.distribution, { site });
    if (fields.proportionLow !== undefined || fields.proportionHigh !== undefined) this.readRange(index, fields, site);
  }

  private readRange(index: number, fields: Fields, site: string): void {
    const [low, mode, high] = ["proportionLow", "proportion", "proportionHigh"].map((field) => {
      if (fields[field] !== undefined) return readNumber(fields[field], FRACTION, { site, field });
      throw new InputError("is missing; a range needs proportionLow, proportion and proportionHigh", { site, field });
    });
    const field = ["spread", "relativeSpread"].find((name) => fields[name] !== undefined);
    if (field)
      throw new InputError("cannot go with proportionLow and proportionHigh; give one or the other", { site, field });
    if ((fields.distribution ?? "triangular") !== "triangular") {
      throw new InputError("must be triangular beside proportionLow and proportionHigh", {
        site,
        field: "distribution",
      });
    }
    if (low > mode) throw new InputError(`${low} is above the proportion, ${mode}`, { site, field: "proportionLow" });
    if (high < mode)
      throw new InputError(`${high} is below the proportion, ${mode}`, { site, field: "proportionHigh" });
    if (this.corners.length === 0) this.corners = new Float64Array(3 * this.centre.length);
    this.corners.set([low, mode, high], 3 * index);
    this.shape[index] = SKEWED;
    this.centre[index] = Math.min(high, Math.max(low, (low + mode + high) / 3));
    this.spread[index] = (high - low) / 2;
  }
}

/** At most the distance to 0 or 1, so that a triangular or uniform proportion is never clamped. */
function absoluteSpread(relative: number, mode: number): number {
  return relative * Math.min(mode, 1 - mode);
}

function readSpreads(fields: Fields, place: InputPlace): { spread?: number; relativeSpread?: number } {
  const read = (field: string) =>
    fields[field] === undefined ? undefined : readNumber(fields[field], FRACTION, { ...place, field });
  const [spread, relativeSpread] = [read("spread"), read("relativeSpread")];
  if (spread === undefined || relativeSpread === undefined) return { spread, relativeSpread };
  throw new InputError("cannot go with spread; give one or the other", { ...place, field: "relativeSpread" });
}

function readShape(value: unknown, place: InputPlace): number {
  return DISTRIBUTIONS.indexOf(readChoice(value, DISTRIBUTIONS, { ...place, field: "distribution" }));
}
