/** The model as the engine gets it. For a problem it comes from the solve's own encoder. */
import { Run } from "../../base/run.js";
import { finish } from "../../base/steps.js";
import type { TracedModel, TracedRow, TracedValues } from "../../base/trace.js";
import { encode } from "../../dtrap/encode.js";
import { type Instance, maximizes } from "../../dtrap/instance.js";
import { Layout } from "../../dtrap/layout.js";
import type { NamedModel } from "../../lp/model.js";
import { tracedBounds, tracedModel } from "../../mip/search/trace.js";
import { counted, formatPercent } from "../../report/format.js";
import type { ProblemRow, SampledProblem } from "../../saa/model/problem.js";
import { type Family, NONE } from "../../saa/model/program.js";
import { resourceRows } from "../../saa/model/resources.js";
import { Sample } from "../../saa/sampling/sample.js";
import {
  type Block,
  figure,
  formula,
  limitsText,
  modelNaming,
  type Naming,
  rowText,
  SITE_NAMING,
  some,
  sumText,
  text,
} from "./wording.js";

const MOST_ROWS = 20;
const MOST_KINDS = 6;
/** A family with more sites or scenarios than the first figure shows as many as the second. */
const SITES_SHOWN = [16, 5];
const SCENARIOS_SHOWN = [12, 4];

/** The encoder eases each limit by a millionth, which this many decimals leave out. */
const STATED_DECIMALS = 5;

const COUNTED: Readonly<Record<string, string>> = {
  minDetected: "the cases detected",
  maxCleared: "the people rightly cleared",
  minVictims: "the victims detected",
  minTraffickers: "the traffickers detected",
};

export function describeModel(model: NamedModel): Block[] {
  return [
    text(`It has ${counted(model.columnCount, "variable")} and ${counted(model.rowCount, "row")}.`),
    ...modelBlocks(tracedModel(model), model.maximize, modelNaming(model)),
  ];
}

/** The objective is in the user's own sign. */
export function modelBlocks(
  { objective, constant, rows, variables }: TracedModel,
  maximize: boolean,
  naming: Naming,
): Block[] {
  const offset = constant === 0 ? "" : ` ${constant < 0 ? "-" : "+"} ${figure(Math.abs(constant))}`;
  return [
    formula(`${maximize ? "maximise" : "minimise"} ${sumText(objective, naming)}${offset}`),
    ...rowBlocks(rows, naming),
    boundsText(variables, naming),
  ];
}

export function describeProblem(instance: Instance): Block[] {
  const sample = new Sample(instance.source);
  try {
    const encoded = finish(encode(new Layout(instance), sample, "errors", new Run())) as SampledProblem;
    const cost = encoded.cost.slice();
    // Only the first terms are printed, so only their sites are drawn.
    for (let site = 0; site < Math.min(instance.siteCount, 10 * SITES_SHOWN[0]); site++) {
      sample.column(site);
      cost[site] += encoded.costSlope[site] * sample.mean[site];
    }
    const sites = [...instance.ids.keys()];
    const rows = [...encoded.rows, ...resourceRows(encoded, sites)].map((row) => ({
      ...tracedBounds(row.name, row.lower, row.upper),
      terms: termsOf(encoded, row),
    }));
    const variables = Array.from(encoded.integer, (integer, column) => ({
      ...tracedBounds(encoded.columnName(column), encoded.lower[column], encoded.upper[column]),
      integer: integer === 1,
    }));
    /** What the errors and the scenario rows see of a column. */
    const seen = (column: number) =>
      encoded.columnName(column) + (encoded.resources && column < sites.length ? " level" : "");
    const soft = encoded.families.some(({ slack }) => slack !== NONE);
    return [
      text(
        `There are ${counted(instance.siteCount, "site")} and ${counted(sample.scenarioCount, "scenario")}.`,
        "x(id) is the units of monitoring at the site with that id.",
        instance.resources &&
          "x(R at id) puts the resource R there, and x(id level) is short for the sum of those, each times its viability.",
        soft && "A relief variable is a slack that buys a miss of its threshold, at the penalty's price.",
        "A unit's coefficient below is its false positives plus false negatives, averaged over the scenarios.",
      ),
      formula(
        `minimise errors = ${sumText(termsOf({ columnName: seen }, { columns: 0, weights: cost }), SITE_NAMING)}`,
      ),
      ...rowBlocks(rows, SITE_NAMING),
      boundsText(variables, SITE_NAMING),
      ...encoded.families.flatMap((family) => familyBlocks(encoded, family, sample, seen, maximizes(instance))),
    ];
  } finally {
    sample.release();
  }
}

function termsOf(
  { columnName }: Pick<SampledProblem, "columnName">,
  { columns, weights }: Pick<ProblemRow, "columns" | "weights">,
): TracedValues {
  const nameAt = (k: number) => columnName(typeof columns === "number" ? columns + k : columns[k]);
  return Array.from(weights, (weight, k) => [nameAt(k), weight] as const).filter(([, weight]) => weight !== 0);
}

function rowBlocks(rows: readonly TracedRow[], naming: Naming): Block[] {
  const shown = rows.slice(0, MOST_ROWS).map((row) => formula(`${row.name}: ${rowText(row, naming)}`));
  return rows.length > MOST_ROWS ? [...shown, formula(`and ${counted(rows.length - MOST_ROWS, "more row")}`)] : shown;
}

function boundsText(variables: TracedModel["variables"], naming: Naming): Block {
  const namesOfKind = new Map<string, string[]>();
  for (const variable of variables) {
    const limits = limitsText(variable);
    const kind = `${variable.integer ? "Integer" : "Continuous"}, ${limits}`;
    const names = namesOfKind.get(kind) ?? [];
    names.push(naming.variable(variable.name));
    namesOfKind.set(kind, names);
  }
  const kinds = [...namesOfKind].map(([kind, names]) => `${kind}: ${some(names)}.`);
  return text(...kinds.slice(0, MOST_KINDS), kinds.length > MOST_KINDS && "The others have limits of their own.");
}

function familyBlocks(
  { scenarioNumber, missAllowance }: SampledProblem,
  family: Family,
  sample: Sample,
  seen: (column: number) => string,
  maximizing: boolean,
): Block[] {
  const { name, sense, kind, base, slope, limit, slack, slackScale } = family;
  const shown = (count: number, [all, few]: number[]) =>
    Array.from({ length: count <= all ? count : few }, (_, k) => k);
  const scenarios = shown(sample.scenarioCount, SCENARIOS_SHOWN);
  const sites = shown(sample.siteCount, SITES_SHOWN);
  const heading = (column: number) => SITE_NAMING.variable(seen(column));
  const unknown = maximizing && name === "minDetected";
  const limitOf = (scenario: number) =>
    unknown ? "K" : figure(Number((sense * limit[scenario]).toFixed(STATED_DECIMALS)));
  const columns = [
    ["row", ...scenarios.map((scenario) => `${name}[${scenarioNumber[scenario]}]`)],
    ["probability", ...scenarios.map((scenario) => formatPercent(sample.probability[scenario]))],
    ...sites.map((site) => {
      const draws = sample.column(site);
      const coefficient = (scenario: number) => base[site] + slope[site] * sample.arena.f64[draws + scenario];
      return [heading(site), ...scenarios.map((scenario) => figure(coefficient(scenario)))];
    }),
    ...(sites.length < sample.siteCount ? [["…", ...scenarios.map(() => "…")]] : []),
    ...(slack === NONE ? [] : [[heading(slack), ...scenarios.map(() => figure(sense * slackScale))]]),
    ["total", ...scenarios.map((scenario) => `${sense > 0 ? "≥" : "≤"} ${limitOf(scenario)}`)],
  ];
  const rule = {
    every: "Every one must hold.",
    expected: "They need hold only on average: the relief must cover the expected miss, not each one.",
    chance: `Scenarios with a total probability of ${formatPercent(missAllowance)} may miss.`,
  }[kind];
  return [
    text(
      `${name} has a row for each scenario, which adds up ${COUNTED[name]} there.`,
      rule,
      unknown &&
        "A first search, which is not told here, makes K as large as it can be. Its answer is the start below.",
      scenarios.length < sample.scenarioCount && `These are the first ${scenarios.length}.`,
    ),
    {
      kind: "table",
      align: `l${"r".repeat(columns.length - 1)}`,
      rows: columns[0].map((_, row) => columns.map((column) => column[row])),
    },
  ];
}
