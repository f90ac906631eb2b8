import { describe, expect, test } from "vitest";
import schema from "../../docs/problem.schema.json";
import workedExample from "../../fixtures/worked-example.json";
import { InputError } from "../../src/base/errors.js";
import { PROBLEM_FIELDS, validateProblem } from "../../src/dtrap/validate.js";
import { RULE_FIELDS } from "../../src/dtrap/validation/rules.js";
import { SITE_FIELDS } from "../../src/dtrap/validation/sites.js";
import { frozen, randomProblem, VARIANTS } from "../support/problems.js";

const site = (id, more = {}) => ({ id, population: 10, cost: 1, tpr: 0.5, tnr: 0.5, proportion: 0.5, ...more });
const withSite = (more) => ({ sites: [site("a"), site("b", more)] });
const scenario = (probability, proportions = { a: 0.1, b: 0.2 }) => ({ probability, proportions });
const rule = (one) => ({ ...withSite({ tags: { gear: "trawlers" } }), rules: [one] });
const resource = (id, viability) => ({ id, viability });

/** The error for a bad problem, or undefined for a good one. */
function refusal(problem) {
  try {
    validateProblem(problem);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error;
  }
}

test.each([
  [withSite({ tpr: 1.2 }), "b", "tpr", /from 0 to 1, not 1.2/],
  [withSite({ population: Number.NaN }), "b", "population", /not NaN/],
  [withSite({ cost: "3" }), "b", "cost", /not the text "3"/],
  [withSite({ proportion: undefined }), "b", "proportion", /is missing/],
  [withSite({ id: "a" }), "a", "id", /repeated, at sites\[0\] and sites\[1\]/],
  [withSite({ id: 7 }), undefined, "sites[1].id", /as text/],
  [withSite({ from: "a", to: "zzz" }), "b", "to", /no site has the id "zzz"/],
  [withSite({ from: "a" }), "b", "to", /is missing/],
  [withSite({ from: "a", to: "b" }), "b", "to", /is an edge/],
  [withSite({ min: 2 }), "b", "min", /above max, which is 1 unless it is given/],
  [withSite({ max: 1.5 }), "b", "max", /whole number/],
  [withSite({ spred: 0.2 }), "b", "spred", /did you mean "spread"/],
  [{ sites: [{ id: "a", population: 1, cost: 1, trp: 1, tnr: 1, proportion: 1 }] }, "a", "trp", /did you mean "tpr"/],
  [withSite({ tags: { year: 2014 } }), "b", "tags.year", /must be text/],
  [withSite({ traffickerTpr: 0.5 }), "a", "victimShare", /is missing/],
  [{ sites: [] }, undefined, "sites", /one or more/],
  [{ sites: Array(1) }, undefined, "sites[0]", /is missing/],
  [{ minDetected: undefined }, undefined, "minDetected", /is missing/],
  [{ min_detected: 1 }, undefined, "min_detected", /did you mean "minDetected"/],
  [{ minDetected: { share: 2 } }, undefined, "minDetected.share", /from 0 to 1/],
  [{ minVictims: 1 }, undefined, "minVictims", /needs a victimShare/],
  [{ budget: null }, undefined, "budget", /not null/],
  [{ penalty: { maxCleared: 1 } }, undefined, "penalty.maxCleared", /no threshold to soften/],
  [{ reliability: 95 }, undefined, "reliability", /at most 1/],
  [{ version: 2, novelty: true }, undefined, "version", /must be 1/],
  [{ scenarios: 1e12 }, undefined, "scenarios", /past the limit/],
  [{ scenarios: [scenario(0.5), scenario(0.4)] }, undefined, "scenarios", /sum to 1, not 0.9/],
  [{ scenarios: [scenario(1, { a: 0.1 })] }, "b", "scenarios[0].proportions", /is missing/],
  [{ scenarios: [scenario(1, { a: 0, b: 0, zzz: 0 })] }, undefined, "scenarios[0].proportions", /no site has the id/],
  [{ scenarios: { nodes: [scenario(1)], edges: [scenario(1)] } }, "a", "scenarios.edges[0].proportions", /other list/],
  [{ resources: [resource("r", 0)] }, undefined, "resources[0].viability", /above 0/],
  [{ resources: [resource("r", 1), resource("r", 1)] }, undefined, "resources[1].id", /repeated/],
  [rule({ sites: ["a"] }), undefined, "rules[0]", /needs a min/],
  [rule({ sites: ["a", "a"], max: 1 }), "a", "rules[0].sites", /twice/],
  [rule({ sites: ["a"], min: 2, max: 1 }), undefined, "rules[0].min", /above max/],
  [rule({ sites: ["a"], weights: { a: 1 }, max: 1 }), undefined, "rules[0]", /exactly one/],
  [rule({ where: { gear: "trawler" }, max: 1 }), undefined, "rules[0].where.gear", /did you mean "trawlers"/],
  [rule({ site: "a", requires: "a" }), "a", "rules[0]", /itself/],
])("names the place of bad problem %#", (change, id, field, reason) => {
  const error = refusal({ ...withSite({}), minDetected: 1, ...change });
  expect([error?.place.site, error?.place.field]).toEqual([id, field]);
  expect(error.reason).toMatch(reason);
});

test("refuses what is not an object", () => {
  for (const problem of [undefined, null, 3, "sites", []]) expect(refusal(problem)).toBeInstanceOf(InputError);
});

test("fills in the defaults, and reads no limit as none", () => {
  const instance = validateProblem({ sites: [site("a")], minDetected: 1, budget: Infinity, maxCleared: Infinity });
  expect([instance.min[0], instance.max[0], instance.budget, instance.thresholds.length]).toEqual([0, 1, Infinity, 1]);
  expect(instance.source).toMatchObject({ scenarioCount: 1000, seed: "1", spread: Float64Array.of(0.1) });
});

test("pairs every node scenario with every edge scenario", () => {
  const { source } = validateProblem(workedExample);
  expect([source.scenarioCount, source.probability[1]]).toEqual([9, 0.15 * 0.35]);
  expect([source.proportions[1], source.proportions[4 * 9 + 1]]).toEqual([0.3, 0.29]);
});

test("takes ids that are also names of built-in properties", () => {
  const sites = [site("__proto__"), site("constructor")];
  const given = (text) => ({ sites, minDetected: 0, scenarios: [scenario(1, JSON.parse(text))] });
  const { source } = validateProblem(given('{ "__proto__": 0.1, "constructor": 0.2 }'));
  expect([...source.proportions]).toEqual([0.1, 0.2]);
  expect(refusal(given('{ "__proto__": 0.1 }')).reason).toMatch(/is missing/);
});

test("never changes the problem", () => {
  for (let seed = 0; seed < 100; seed++) expect(refusal(frozen(randomProblem(seed)))).toBeUndefined();
});

describe("the JSON Schema", () => {
  const typeOf = (value) => (value === null ? "null" : Array.isArray(value) ? "array" : typeof value);
  const forType = (type, check) => (wanted, value, node) => typeOf(value) !== type || check(wanted, value, node);
  const KEYWORDS = {
    $ref: (path, value) => fits(schema.$defs[path.split("/").at(-1)], value),
    anyOf: (nodes, value) => nodes.some((node) => fits(node, value)),
    not: (node, value) => typeOf(value) !== "object" || !fits(node, value),
    const: (wanted, value) => value === wanted,
    enum: (wanted, value) => wanted.includes(value),
    type: (wanted, value) => (wanted === "integer" ? Number.isInteger(value) : [wanted].flat().includes(typeOf(value))),
    minimum: forType("number", (least, value) => value >= least),
    exclusiveMinimum: forType("number", (least, value) => value > least),
    maximum: forType("number", (most, value) => value <= most),
    minLength: forType("string", (least, value) => value.length >= least),
    minItems: forType("array", (least, value) => value.length >= least),
    items: forType("array", (node, value) => value.every((item) => fits(node, item))),
    required: forType("object", (names, value) => names.every((name) => name in value)),
    additionalProperties: forType("object", (other, value, { properties = {} }) =>
      Object.entries(value).every(([name, item]) => fits(properties[name] ?? other, item)),
    ),
  };
  const PASSIVE = ["$schema", "$defs", "title", "description", "default", "properties"];
  const fits = (node, value) =>
    node &&
    Object.entries(node).every(([word, wanted]) => PASSIVE.includes(word) || KEYWORDS[word](wanted, value, node));

  /** Faults between fields, which a schema cannot state. */
  const RELATIONAL =
    /no site has|above max|sum to 1|repeated|is an edge|twice|itself|needs a victimShare|to soften|other list|differ|the proportion|a range needs/;
  const needsAnother = ({ reason, place }) =>
    /is missing/.test(reason) && /^(from|to)$|proportions?$/.test(place.field);

  /** The value with one part replaced, dropped or added, in every way. */
  function* mutations(value) {
    yield* [null, true, -1, 0, 0.5, 2, 1e16, "", "zzz", [], {}];
    if (Array.isArray(value)) for (const first of mutations(value[0])) yield [first, ...value.slice(1)];
    else if (typeof value === "object") {
      yield { ...value, extra: 1 };
      for (const name in value) {
        yield Object.fromEntries(Object.entries(value).filter(([other]) => other !== name));
        for (const item of mutations(value[name])) yield { ...value, [name]: item };
      }
    }
  }

  test("has the fields that validation knows", () => {
    expect(Object.keys(schema.properties)).toEqual(PROBLEM_FIELDS);
    expect(Object.keys(schema.$defs.site.properties)).toEqual(SITE_FIELDS);
    const ruleFields = schema.$defs.rule.anyOf.flatMap(({ properties }) => Object.keys(properties));
    expect(new Set(ruleFields)).toEqual(new Set(RULE_FIELDS));
  });

  test("accepts and refuses what validation does, apart from faults between fields", () => {
    const sampled = VARIANTS.filter((name) => name !== "given" && name !== "paired");
    const problems = [0, 1, 2, 3, 4, 5].map((seed) => randomProblem(seed, [...sampled, ...(seed ? [] : ["given"])]));
    for (const problem of [{ ...workedExample, $schema: "x", synthetic: true }, ...problems]) {
      expect(fits(schema, problem)).toBe(true);
      for (const mutant of mutations(problem)) {
        const error = refusal(mutant);
        if (error && (RELATIONAL.test(error.reason) || needsAnother(error))) continue;
        if (fits(schema, mutant) !== !error) expect.fail(`${error?.message ?? "accepted"}: ${JSON.stringify(mutant)}`);
      }
    }
  });
});

test("too many pairs of a site and a viability are refused, and equal resources count once", () => {
  const sites = Array.from({ length: 1001 }, (_, k) => site(`s${k}`));
  const problem = (viability) => ({
    sites,
    minDetected: 1,
    resources: Array.from({ length: 1000 }, (_, k) => ({ id: `r${k}`, viability: viability(k) })),
  });
  expect(() => validateProblem(problem((k) => (k + 1) / 1000))).toThrow(/resources.*sites × distinct viabilities/);
  expect(validateProblem(problem(() => 0.5)).resources.ids).toHaveLength(1000);
});

test("a rule for each of many labels finds its sites, and reads each site's tags only a few times", () => {
  const [count, ports] = [600, 200];
  let reads = 0;
  const counted = (tags) => new Proxy(tags, { get: (own, name) => ++reads && own[name] });
  const labels = Array.from({ length: count }, (_, k) => ({ port: `p${k % ports}`, gear: `g${k % 7}` }));
  const wheres = [{}, ...labels.slice(0, ports).flatMap(({ port, gear }) => [{ port }, { gear, port }])];
  const { rules } = validateProblem({
    sites: labels.map((tags, k) => site(`s${k}`, { tags: counted(tags) })),
    minDetected: 1,
    rules: wheres.map((where) => ({ where, max: 1 })),
  });
  const carrying = (where) =>
    [...labels.keys()].filter((k) => Object.keys(where).every((tag) => labels[k][tag] === where[tag]));
  expect(rules.map(({ sites }) => [...sites])).toEqual(wheres.map(carrying));
  expect(reads).toBeLessThan(20 * count);
});
