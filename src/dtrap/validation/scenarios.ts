/** Checks how the scenarios are sampled, or the scenarios given outright. */
import { InputError } from "../../base/errors.js";
import { checkLimit } from "../../base/limits.js";
import {
  type Fields,
  FRACTION,
  isObject,
  type Range,
  readFields,
  readList,
  readNumber,
  readObject,
  wrong,
} from "../../base/values.js";
import type { Instance } from "../instance.js";
import { readSite, type SiteTable } from "./sites.js";

const DEFAULT_COUNT = 1000;
const DEFAULT_SEED = 1;
const PROBABILITY_SUM_TOLERANCE = 1e-9;
const COUNT: Range = {
  least: 1,
  most: Number.MAX_VALUE,
  whole: true,
  wanted: "a whole number from 1 up, a list of scenarios, or lists for nodes and edges",
};

type Scenarios = Pick<Instance, "source" | "scenarioNumbers">;

interface GivenScenario {
  readonly probability: number;
  readonly proportions: Readonly<Record<string, number>>;
}

/** The second table of a problem that has only one. */
const CERTAIN: GivenScenario = { probability: 1, proportions: {} };

export function isSampled({ scenarios }: Fields): boolean {
  return typeof scenarios !== "object" || scenarios === null;
}

export function readScenarios(problem: Fields, table: SiteTable): Scenarios {
  const { scenarios = DEFAULT_COUNT, seed = DEFAULT_SEED } = problem;
  if (typeof seed !== "string" && !Number.isFinite(seed)) throw wrong(seed, "a number or text", { field: "seed" });
  const place = { field: "scenarios" };
  if (isSampled(problem)) {
    const scenarioCount = readNumber(scenarios, COUNT, place);
    checkLimit("scenarios", scenarioCount, place);
    const { ids } = table;
    const { centre, spread, shape, corners } = table.uncertainty;
    return { source: { kind: "sampled", scenarioCount, seed: String(seed), ids, centre, spread, shape, corners } };
  }
  if (!isObject(scenarios)) {
    const list = readTable(scenarios, "scenarios", table, () => true);
    return pairUp(table, list, [CERTAIN], () => false);
  }
  const { nodes, edges } = readFields(scenarios, ["nodes", "edges"], place);
  const isEdge = (site: number) => table.sites[site].from !== undefined;
  const nodeList = readTable(nodes, "scenarios.nodes", table, (site) => !isEdge(site));
  return pairUp(table, nodeList, readTable(edges, "scenarios.edges", table, isEdge), isEdge);
}

/** A list of scenarios, each with a proportion for just the sites that it `covers`. */
function readTable(value: unknown, field: string, table: SiteTable, covers: (site: number) => boolean) {
  const list = readList(value, "scenarios", { field });
  const covered = table.ids.filter((_, site) => covers(site));
  checkLimit("givenProportions", list.length * covered.length, { field });
  const scenarios = Array.from(list, (entry, position): GivenScenario => {
    const at = `${field}[${position}]`;
    const fields = readFields(entry, ["probability", "proportions"], { field: at });
    const probability = readNumber(fields.probability, FRACTION, { field: `${at}.probability` });
    const place = { field: `${at}.proportions` };
    const proportions = readObject(fields.proportions, "an object of proportions by site id", place);
    const named = Object.keys(proportions);
    if (named.length !== covered.length || !covered.every((id) => Object.hasOwn(proportions, id))) {
      const stray = named.find((id) => !covers(readSite(id, table.siteOfId, place)));
      if (stray !== undefined)
        throw new InputError("belongs in the other list of scenarios", { ...place, site: stray });
    }
    for (const site of covered) {
      readNumber(Object.hasOwn(proportions, site) ? proportions[site] : undefined, FRACTION, {
        field: place.field,
        site,
      });
    }
    return { probability, proportions: proportions as GivenScenario["proportions"] };
  });
  const total = scenarios.reduce((sum, { probability }) => sum + probability, 0);
  if (Math.abs(total - 1) > PROBABILITY_SUM_TOLERANCE) {
    throw new InputError(`the probabilities must sum to 1, not ${Number(total.toPrecision(12))}`, { field });
  }
  return scenarios;
}

/** Every pair of a first and a second scenario, the second changing faster. Those that cannot happen are left out. */
function pairUp(
  { ids }: SiteTable,
  firsts: readonly GivenScenario[],
  seconds: readonly GivenScenario[],
  inSecond: (site: number) => boolean,
): Scenarios {
  const pairCount = firsts.length * seconds.length;
  checkLimit("scenarios", pairCount, { field: "scenarios" });
  checkLimit("givenProportions", pairCount * ids.length, { field: "scenarios" });
  const pairs: number[] = [];
  const first = (pair: number) => firsts[Math.floor(pair / seconds.length)];
  const second = (pair: number) => seconds[pair % seconds.length];
  const chance = (pair: number) => first(pair).probability * second(pair).probability;
  for (let pair = 0; pair < pairCount; pair++) if (chance(pair) > 0) pairs.push(pair);
  const scenarioCount = pairs.length;
  const proportions = new Float64Array(ids.length * scenarioCount);
  ids.forEach((id, site) => {
    const half = inSecond(site) ? second : first;
    for (let k = 0; k < scenarioCount; k++) proportions[site * scenarioCount + k] = half(pairs[k]).proportions[id];
  });
  return {
    source: { kind: "given", scenarioCount, probability: Float64Array.from(pairs, chance), proportions },
    scenarioNumbers: scenarioCount < pairCount ? Int32Array.from(pairs, (pair) => pair + 1) : undefined,
  };
}
