/** Checks the sites and turns them into arrays. */
import { InputError, type InputPlace } from "../../base/errors.js";
import { checkLimit } from "../../base/limits.js";
import {
  AMOUNT,
  type Fields,
  FRACTION,
  isObject,
  LARGEST,
  readChoice,
  readFields,
  readId,
  readList,
  readNumber,
  readObject,
  readText,
  suggestion,
  UNITS,
} from "../../base/values.js";
import type { Instance, Quantity } from "../instance.js";
import type { Distribution, Site } from "../problem.js";

export const SITE_FIELDS: readonly (keyof Site)[] = [
  "id",
  "population",
  "cost",
  "tpr",
  "tnr",
  "proportion",
  "spread",
  "distribution",
  "from",
  "to",
  "min",
  "max",
  "victimShare",
  "traffickerTpr",
  "tags",
];

/** In the order of their numbers in saa/source.ts. */
export const DISTRIBUTIONS: readonly Distribution[] = ["triangular", "uniform", "normal"];
const DEFAULT_SPREAD = 0.1;
/** id, population, cost, tpr, tnr and proportion. */
const USUAL_FIELD_COUNT = 6;

type Derived = "falsePositives" | "falseNegatives" | "detected" | "cleared" | "victims" | "traffickers";

export interface SiteTable extends Pick<Instance, "siteCount" | "ids" | "siteOfId" | "cost" | "min" | "max" | Derived> {
  readonly sites: readonly Site[];
  readonly population: Float64Array;
  /** The problem's default, or undefined. */
  readonly victimShare: number | undefined;
  readonly centre: Float64Array;
  readonly spread: Float64Array;
  readonly shape: Uint8Array;
}

/** `sampled` says that each site needs a proportion. */
export function readSites(problem: Fields, sampled: boolean): SiteTable {
  const sites = readList(problem.sites, "sites", { field: "sites" }) as readonly Site[];
  const siteCount = sites.length;
  checkLimit("sites", siteCount, { field: "sites" });
  const { spread = DEFAULT_SPREAD, distribution = DISTRIBUTIONS[0], victimShare } = problem;
  const filled = (value = 0) => (value === 0 ? new Float64Array(siteCount) : new Float64Array(siteCount).fill(value));
  const zeros = filled();
  const shape = DISTRIBUTIONS.indexOf(readChoice(distribution, DISTRIBUTIONS, { field: "distribution" }));
  const table = {
    sites,
    siteCount,
    ids: [] as string[],
    siteOfId: new Map<string, number>(),
    population: filled(),
    cost: filled(),
    min: filled(),
    max: filled(1),
    falsePositives: { base: filled(), slope: filled() },
    falseNegatives: { base: zeros, slope: filled() },
    detected: { base: zeros, slope: filled() },
    cleared: { base: filled(), slope: filled() },
    victimShare: victimShare === undefined ? undefined : readNumber(victimShare, FRACTION, { field: "victimShare" }),
    centre: filled(),
    spread: filled(readNumber(spread, FRACTION, { field: "spread" })),
    shape: new Uint8Array(siteCount).fill(shape),
  };
  const unusual = readUsualFields(table, table.ids, table.siteOfId, sampled);
  for (const index of unusual) readOtherFields(table, index);
  const grouped = victimShare !== undefined || unusual.some((index) => hasGroups(sites[index]));
  return grouped ? { ...table, ...splitGroups(table) } : table;
}

/**
 * The one loop over a whole fleet. It runs before the engine has optimised anything, so it tests the usual fields in
 * line and leaves the naming of a fault to `checkUsualFields`. Returns the sites that have other fields too.
 */
function readUsualFields(table: SiteTable, ids: string[], siteOfId: Map<string, number>, sampled: boolean): number[] {
  const { sites, population: populations, cost: costs, centre } = table;
  const { base: falseBase, slope: falseSlope } = table.falsePositives;
  const { base: clearedBase, slope: clearedSlope } = table.cleared;
  const missedSlope = table.falseNegatives.slope;
  const detectedSlope = table.detected.slope;
  const unusual: number[] = [];
  for (let index = 0; index < sites.length; index++) {
    const site = sites[index];
    if (typeof site !== "object" || site === null) checkUsualFields(site, index, sampled);
    const { id, population, cost, tpr, tnr, proportion, tags } = site;
    const usual =
      typeof id === "string" &&
      id !== "" &&
      typeof population === "number" &&
      population >= 0 &&
      population <= LARGEST &&
      typeof cost === "number" &&
      cost >= 0 &&
      cost <= LARGEST &&
      typeof tpr === "number" &&
      tpr >= 0 &&
      tpr <= 1 &&
      typeof tnr === "number" &&
      tnr >= 0 &&
      tnr <= 1 &&
      typeof proportion === "number" &&
      proportion >= 0 &&
      proportion <= 1;
    if (!usual) checkUsualFields(site, index, sampled);
    let otherFields = -USUAL_FIELD_COUNT;
    for (const _ in site) otherFields++;
    if (tags !== undefined && areTags(tags)) otherFields--;
    if (otherFields !== 0 || !usual) unusual.push(index);
    if (siteOfId.set(id, index).size === index) {
      const reason = `is repeated, at sites[${ids.indexOf(id)}] and sites[${index}]; each site needs its own`;
      throw new InputError(reason, { site: id, field: "id" });
    }
    ids.push(id);
    populations[index] = population;
    costs[index] = cost;
    centre[index] = proportion ?? 0;
    const cleared = population * tnr;
    const accused = population * (1 - tnr);
    clearedBase[index] = cleared;
    clearedSlope[index] = -cleared;
    falseBase[index] = accused;
    falseSlope[index] = -accused;
    detectedSlope[index] = population * tpr;
    missedSlope[index] = population * (1 - tpr);
  }
  return unusual;
}

function areTags(tags: unknown): boolean {
  if (!isObject(tags)) return false;
  for (const name in tags) if (typeof tags[name] !== "string") return false;
  return true;
}

function checkUsualFields(value: unknown, index: number, sampled: boolean): void {
  const named = isObject(value) && typeof value.id === "string" && value.id !== "";
  const fields = readFields(value, SITE_FIELDS, named ? { site: value.id as string } : { field: `sites[${index}]` });
  const site = readId(fields.id, { field: `sites[${index}].id` });
  for (const field of ["population", "cost"]) readNumber(fields[field], AMOUNT, { site, field });
  for (const field of ["tpr", "tnr"]) readNumber(fields[field], FRACTION, { site, field });
  if (sampled || fields.proportion !== undefined)
    readNumber(fields.proportion, FRACTION, { site, field: "proportion" });
}

function readOtherFields(table: SiteTable, index: number): void {
  const site = table.ids[index];
  const fields = readFields(table.sites[index], SITE_FIELDS, { site });
  const { min = 0, max = 1, spread, distribution, tags } = fields;
  table.min[index] = readNumber(min, UNITS, { site, field: "min" });
  table.max[index] = readNumber(max, UNITS, { site, field: "max" });
  if (table.min[index] > table.max[index]) {
    const note = fields.max === undefined ? " unless it is given" : "";
    throw new InputError(`${min} is above max, which is ${max}${note}; lower min or raise max`, { site, field: "min" });
  }
  if (spread !== undefined) table.spread[index] = readNumber(spread, FRACTION, { site, field: "spread" });
  if (distribution !== undefined) {
    table.shape[index] = DISTRIBUTIONS.indexOf(
      readChoice(distribution, DISTRIBUTIONS, { site, field: "distribution" }),
    );
  }
  if (fields.from !== undefined || fields.to !== undefined) checkEdge(table, fields, site);
  if (tags !== undefined) {
    const labels = readObject(tags, 'an object of labels, such as { "gear": "trawlers" }', { site, field: "tags" });
    for (const name in labels) readText(labels[name], { site, field: `tags.${name}` });
  }
}

function checkEdge({ sites, siteOfId }: SiteTable, edge: Fields, site: string): void {
  for (const field of ["from", "to"]) {
    const end = sites[readSite(edge[field], siteOfId, { site, field })];
    if (end.from !== undefined) throw new InputError(`"${end.id}" is an edge; name a node`, { site, field });
  }
}

function hasGroups(site: Site): boolean {
  return site.victimShare !== undefined || site.traffickerTpr !== undefined;
}

/** Victims and traffickers are detected at their own rates, and detected and missed are the sums over both. */
function splitGroups(table: SiteTable): { victims: Quantity; traffickers: Quantity } {
  const { sites, siteCount, detected, falseNegatives } = table;
  const victims = { base: detected.base, slope: new Float64Array(siteCount) };
  const traffickers = { base: detected.base, slope: new Float64Array(siteCount) };
  sites.forEach(({ id: site, population, tpr, traffickerTpr = tpr, victimShare = table.victimShare }, index) => {
    if (victimShare === undefined) {
      const reason = "is missing; where victims and traffickers differ, give it for the problem or for every site";
      throw new InputError(reason, { site, field: "victimShare" });
    }
    const share = readNumber(victimShare, FRACTION, { site, field: "victimShare" });
    const rate = readNumber(traffickerTpr, FRACTION, { site, field: "traffickerTpr" });
    victims.slope[index] = population * share * tpr;
    traffickers.slope[index] = population * (1 - share) * rate;
    detected.slope[index] = victims.slope[index] + traffickers.slope[index];
    falseNegatives.slope[index] = population * (share * (1 - tpr) + (1 - share) * (1 - rate));
  });
  return { victims, traffickers };
}

/** The number of the site with this id. */
export function readSite(value: unknown, siteOfId: ReadonlyMap<string, number>, place: InputPlace): number {
  const id = readId(value, place);
  const site = siteOfId.get(id);
  if (site !== undefined) return site;
  throw new InputError(`no site has the id "${id}"${suggestion(id, siteOfId.keys())}`, place);
}
