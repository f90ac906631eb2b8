/** Checks users' own rules, and turns each into a row on the units. */
import { InputError } from "../../base/errors.js";
import {
  type Fields,
  readFields,
  readList,
  readNumber,
  readObject,
  readText,
  SIGNED,
  suggestion,
  wrong,
} from "../../base/values.js";
import type { UnitRow } from "../instance.js";
import { readSite, type SiteTable } from "./sites.js";

const KINDS = ["sites", "where", "weights", "site"] as const;
export const RULE_FIELDS = ["name", "min", "max", ...KINDS, "requires"];

/** Sites by number, each with its weight or else 1, and what to call the rule if it has no name. */
interface Sum {
  readonly sites: readonly number[];
  readonly weights?: readonly number[];
  readonly name: string;
}

const SUMS = { sites: listed, where: tagged, weights: weighted, site: requirement };

/** By label, the sites that carry it under a tag, in order. */
type Carriers = (tag: string) => ReadonlyMap<string, readonly number[]>;

export function readRules(value: unknown, table: SiteTable): UnitRow[] {
  if (value === undefined) return [];
  if (!Array.isArray(value)) throw wrong(value, "a list of rules", { field: "rules" });
  const carriers = indexTags(table);
  const ones: Float64Array[] = [];
  return Array.from(value, (rule, index) => readRule(rule, `rules[${index}]`, table, carriers, ones));
}

/** Each tag is read from the sites once, since there may be a rule for each of its thousands of labels. */
function indexTags({ sites }: SiteTable): Carriers {
  const index = new Map<string, Map<string, number[]>>();
  return (tag) => {
    const known = index.get(tag);
    if (known) return known;
    const byLabel = new Map<string, number[]>();
    sites.forEach(({ tags }, site) => {
      const label = tags?.[tag];
      if (typeof label === "string" && !byLabel.get(label)?.push(site)) byLabel.set(label, [site]);
    });
    index.set(tag, byLabel);
    return byLabel;
  };
}

/** `ones` has weights of 1 by their number. The rules share them, since thousands of arrays are slow to make. */
function readRule(value: unknown, field: string, table: SiteTable, carriers: Carriers, ones: Float64Array[]): UnitRow {
  const rule = readFields(value, RULE_FIELDS, { field });
  const kinds = KINDS.filter((kind) => rule[kind] !== undefined || (kind === "site" && rule.requires !== undefined));
  if (kinds.length !== 1) {
    throw new InputError("must have exactly one of sites, where, weights, or site with requires", { field });
  }
  const [kind] = kinds;
  const limited = rule.min !== undefined || rule.max !== undefined;
  if (limited === (kind === "site")) {
    throw new InputError(limited ? "takes no min or max beside requires" : "needs a min, a max or both", { field });
  }
  const limit = (end: "min" | "max", absent: number) =>
    rule[end] === undefined ? absent : readNumber(rule[end], SIGNED, { field: `${field}.${end}` });
  const lower = limit("min", kind === "site" ? 0 : -Infinity);
  const upper = limit("max", Infinity);
  if (lower > upper) throw new InputError(`${lower} is above max, which is ${upper}`, { field: `${field}.min` });
  const sum = SUMS[kind](rule, field, table, carriers);
  const { sites, weights } = sum;
  if (!weights) ones[sites.length] ??= new Float64Array(sites.length).fill(1);
  return {
    field,
    name: rule.name === undefined ? sum.name : readText(rule.name, { field: `${field}.name` }),
    sites: new Int32Array(weights ? sites.filter((_, k) => weights[k] !== 0) : sites),
    weights: weights ? new Float64Array(weights.filter(Boolean)) : ones[sites.length],
    lower,
    upper,
  };
}

function listed(rule: Fields, field: string, { siteOfId, ids }: SiteTable): Sum {
  const place = { field: `${field}.sites` };
  const sites = new Set<number>();
  for (const id of readList(rule.sites, "site ids", place)) {
    const site = readSite(id, siteOfId, place);
    if (sites.has(site)) throw new InputError("is listed twice; list it once", { ...place, site: ids[site] });
    sites.add(site);
  }
  return { sites: [...sites], name: "units at the listed sites" };
}

function tagged(rule: Fields, field: string, { sites }: SiteTable, carriers: Carriers): Sum {
  const where = readObject(rule.where, 'an object of tags, such as { "gear": "trawlers" }', {
    field: `${field}.where`,
  });
  const wanted = Object.entries(where).map(([tag, value]) => {
    const place = { field: `${field}.where.${tag}` };
    const label = readText(value, place);
    const carrying = carriers(tag).get(label);
    if (carrying) return { tag, label, carrying };
    // A tag that no site carries is most likely misspelt, and the rule would silently do nothing.
    const names = new Set(sites.flatMap(({ tags = {} }) => Object.keys(tags)));
    if (!names.has(tag)) throw new InputError(`no site has the tag "${tag}"${suggestion(tag, names)}`, place);
    const labels = new Set(carriers(tag).keys());
    throw new InputError(`no site has ${tag} "${label}"${suggestion(label, labels)}`, place);
  });
  const [fewest] = wanted.map(({ carrying }) => carrying).sort((a, b) => a.length - b.length);
  const chosen = (fewest ?? [...sites.keys()]).filter((site) =>
    wanted.every(({ tag, label }) => sites[site].tags?.[tag] === label),
  );
  const labels = wanted.map(({ tag, label }) => `${tag} is "${label}"`);
  return { sites: chosen, name: labels.length > 0 ? `units where ${labels.join(" and ")}` : "units at all sites" };
}

function weighted(rule: Fields, field: string, { siteOfId }: SiteTable): Sum {
  const place = { field: `${field}.weights` };
  const sites: number[] = [];
  const weights: number[] = [];
  for (const [id, weight] of Object.entries(readObject(rule.weights, "an object of weights by site id", place))) {
    sites.push(readSite(id, siteOfId, place));
    weights.push(readNumber(weight, SIGNED, { ...place, site: id }));
  }
  return { sites, weights, name: "the weighted sum of units" };
}

/** max × (units at the required site) − (units at the site) ≥ 0: none without it, and no limit with it. */
function requirement(rule: Fields, field: string, { siteOfId, ids, max }: SiteTable): Sum {
  const site = readSite(rule.site, siteOfId, { field: `${field}.site` });
  const required = readSite(rule.requires, siteOfId, { field: `${field}.requires` });
  if (site === required) throw new InputError("a site cannot require itself; name another", { field, site: ids[site] });
  return { sites: [site, required], weights: [-1, max[site]], name: `"${ids[site]}" only with "${ids[required]}"` };
}
