/** Checks the sites and turns them into arrays. */
import { InputError, type InputPlace } from "../../base/errors.js";
import { checkLimit } from "../../base/limits.js";
import {
  AMOUNT,
  type Fields,
  FRACTION,
  isObject,
  LARGEST,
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
import type { Site } from "../problem.js";
import { type SiteColumns, siteColumnsOf } from "../site-columns.js";
import { LazySiteIndex, type SiteIndex } from "../site-index.js";
import { Uncertainty } from "./uncertainty.js";

export const SITE_FIELDS: readonly (keyof Site)[] = [
  "id",
  "population",
  "cost",
  "tpr",
  "tnr",
  "proportion",
  "spread",
  "relativeSpread",
  "proportionLow",
  "proportionHigh",
  "distribution",
  "from",
  "to",
  "min",
  "max",
  "victimShare",
  "traffickerTpr",
  "tags",
];

/** id, population, cost, tpr, tnr and proportion. */
const USUAL_FIELD_COUNT = 6;

type Derived = "falsePositives" | "falseNegatives" | "detected" | "cleared" | "victims" | "traffickers";

export interface SiteTable extends Pick<Instance, "siteCount" | "ids" | "siteOfId" | "cost" | "min" | "max" | Derived> {
  readonly sites: readonly Site[];
  readonly population: Float64Array;
  /** The problem's default, or undefined. */
  readonly victimShare: number | undefined;
  readonly uncertainty: Uncertainty;
}

/** `sampled` says that each site needs a proportion. */
export function readSites(problem: Fields, sampled: boolean): SiteTable {
  const list = () => readList(problem.sites, "sites", { field: "sites" }) as readonly Site[];
  const given = siteColumnsOf(problem);
  const siteCount = (given?.ids ?? list()).length;
  checkLimit("sites", siteCount, { field: "sites" });
  const { victimShare } = problem;
  const [min, max] = [new Float64Array(siteCount), new Float64Array(siteCount).fill(1)];
  const { columns, unusual, isGrouped } = given
    ? { columns: given, unusual: [], isGrouped: false }
    : readUsualFields(list(), sampled, max);
  const table = {
    get sites() {
      return list();
    },
    siteCount,
    ids: columns.ids,
    population: columns.population,
    cost: columns.cost,
    min,
    max,
    siteOfId: given ? new LazySiteIndex(given.ids) : numberIds(columns.ids),
    ...derive(columns),
    victimShare: victimShare === undefined ? undefined : readNumber(victimShare, FRACTION, { field: "victimShare" }),
    uncertainty: new Uncertainty(problem, columns.proportion),
  };
  for (const index of unusual) readOtherFields(table, index);
  return victimShare !== undefined || isGrouped ? { ...table, ...splitGroups(table) } : table;
}

/**
 * This loop runs over a whole fleet before the engine has optimised anything, so it tests the usual fields in line and
 * leaves the naming of a fault to `checkUsualFields`. It fills in `most`, and `unusual` lists the sites that have other
 * fields to check. If any site tells victims from traffickers, `splitGroups` checks those fields.
 */
function readUsualFields(
  sites: readonly Site[],
  sampled: boolean,
  most: Float64Array,
): { columns: SiteColumns; unusual: number[]; isGrouped: boolean } {
  const ids: string[] = [];
  const [populations, costs, proportions, tprs, tnrs] = Array.from({ length: 5 }, () => new Float64Array(sites.length));
  const unusual: number[] = [];
  let isGrouped = false;
  for (let index = 0; index < sites.length; index++) {
    const site = sites[index];
    if (typeof site !== "object" || site === null) checkUsualFields(site, index, sampled);
    const { id, population, cost, tpr, tnr, proportion, tags, max, victimShare, traffickerTpr } = site;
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
    if (tags !== undefined) otherFields = areTags(tags) ? otherFields - 1 : Infinity;
    if (max !== undefined && Number.isInteger(max) && max >= UNITS.least && max <= UNITS.most) {
      most[index] = max;
      otherFields--;
    } else if (max !== undefined) otherFields = Infinity;
    const groupFields = +(victimShare !== undefined) + +(traffickerTpr !== undefined);
    isGrouped ||= groupFields > 0;
    if (otherFields !== groupFields || !usual || hasOptionalField(site)) unusual.push(index);
    ids.push(id);
    populations[index] = population;
    costs[index] = cost;
    proportions[index] = proportion ?? 0;
    tprs[index] = tpr;
    tnrs[index] = tnr;
  }
  const columns = { ids, population: populations, cost: costs, proportion: proportions, tpr: tprs, tnr: tnrs };
  return { columns, unusual, isGrouped };
}

/** Asked by name, since counting a site's fields misses the getters of a class. */
function hasOptionalField(site: Site): boolean {
  return (
    (site.min ?? site.from ?? site.to) !== undefined ||
    (site.spread ?? site.relativeSpread ?? site.proportionLow ?? site.proportionHigh ?? site.distribution) !== undefined
  );
}

function numberIds(ids: readonly string[]): SiteIndex {
  const siteOfId = new Map<string, number>();
  for (let site = 0; site < ids.length; site++) {
    if (siteOfId.set(ids[site], site).size > site) continue;
    const reason = `is repeated, at sites[${ids.indexOf(ids[site])}] and sites[${site}]; each site needs its own`;
    throw new InputError(reason, { site: ids[site], field: "id" });
  }
  return siteOfId;
}

/** What a unit of monitoring adds at each site. */
function derive({ ids, population, tpr, tnr }: SiteColumns) {
  const [zeros, falseBase, falseSlope, clearedBase, clearedSlope, detectedSlope, missedSlope] = Array.from(
    { length: 7 },
    () => new Float64Array(ids.length),
  );
  for (let site = 0; site < ids.length; site++) {
    const people = population[site];
    const cleared = people * tnr[site];
    const accused = people * (1 - tnr[site]);
    clearedBase[site] = cleared;
    clearedSlope[site] = -cleared;
    falseBase[site] = accused;
    falseSlope[site] = -accused;
    detectedSlope[site] = people * tpr[site];
    missedSlope[site] = people * (1 - tpr[site]);
  }
  return {
    falsePositives: { base: falseBase, slope: falseSlope },
    falseNegatives: { base: zeros, slope: missedSlope },
    detected: { base: zeros, slope: detectedSlope },
    cleared: { base: clearedBase, slope: clearedSlope },
  };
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
  const { min = 0, max = 1, tags } = fields;
  table.min[index] = readNumber(min, UNITS, { site, field: "min" });
  table.max[index] = readNumber(max, UNITS, { site, field: "max" });
  if (table.min[index] > table.max[index]) {
    const note = fields.max === undefined ? " unless it is given" : "";
    throw new InputError(`${min} is above max, which is ${max}${note}; lower min or raise max`, { site, field: "min" });
  }
  table.uncertainty.readSite(index, fields, site);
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
export function readSite(value: unknown, siteOfId: SiteIndex, place: InputPlace): number {
  const id = readId(value, place);
  const site = siteOfId.get(id);
  if (site !== undefined) return site;
  throw new InputError(`no site has the id "${id}"${suggestion(id, siteOfId.keys())}`, place);
}
