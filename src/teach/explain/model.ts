/** The model as the engine gets it. For a problem it comes from the solve's own encoder. */
import { Run } from "../../base/run.js";
import { finish } from "../../base/steps.js";
import { finiteOrNull, type TracedValues } from "../../base/trace.js";
import { encode } from "../../dtrap/encode.js";
import type { Instance } from "../../dtrap/instance.js";
import { Layout } from "../../dtrap/layout.js";
import type { LinearModel, NamedModel } from "../../lp/model.js";
import { counted, formatPercent } from "../../report/format.js";
import type { ProblemRow, SampledProblem } from "../../saa/model/problem.js";
import { type Family, NONE } from "../../saa/model/program.js";
import { Sample } from "../../saa/sampling/sample.js";
import {
  type Block,
  figure,
  MODEL_NAMING,
  type Naming,
  rowText,
  SITE_NAMING,
  some,
  sumText,
  text,
  within,
} from "./wording.js";

const MOST_ROWS = 20;
const MOST_KINDS = 6;
/** A family with more sites or scenarios than the first figure shows as many as the second. */
const SITES_SHOWN = [16, 5];
const SCENARIOS_SHOWN = [12, 4];

const COUNTED: Readonly<Record<string, string>> = {
  minDetected: "the cases detected",
  maxCleared: "the people rightly cleared",
  minVictims: "the victims detected",
  minTraffickers: "the traffickers detected",
};

type Columns = Pick<LinearModel, "columnCount" | "lower" | "upper" | "integer"> & Pick<SampledProblem, "columnName">;

export function describeModel(model: NamedModel): Block[] {
  const columns = { ...model, columnName: (column: number) => model.columnNames[column] };
  const terms = termsOf(columns, { columns: 0, weights: model.cost });
  const rows = model.rowNames.slice(0, MOST_ROWS).map((name, row) => {
    const span = [model.rowStart[row], model.rowStart[row + 1]];
    const limits = { lower: model.rowLower[row], upper: model.rowUpper[row] };
    return { name, columns: model.rowColumn.subarray(...span), weights: model.rowValue.subarray(...span), ...limits };
  });
  const constant = model.offset === 0 ? "" : ` ${model.offset < 0 ? "-" : "+"} ${figure(Math.abs(model.offset))}`;
  return [
    text(
      `It has ${counted(model.columnCount, "variable")} and ${counted(model.rowCount, "row")}.`,
      model.maximize && "The engine always minimises, so the steps below show the objective with its sign turned.",
      "Presolve may first remove variables and rows, or rewrite them. --disable presolve keeps the model as it is.",
    ),
    { kind: "formula", text: `${model.maximize ? "maximise" : "minimise"} ${sumText(terms, MODEL_NAMING)}${constant}` },
    ...rowBlocks(columns, rows, model.rowCount, MODEL_NAMING),
    boundsText(columns, MODEL_NAMING),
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
    const soft = encoded.families.some(({ slack }) => slack !== NONE);
    return [
      text(
        `There are ${counted(instance.siteCount, "site")} and ${counted(sample.scenarioCount, "scenario")}.`,
        "x(id) is the units of monitoring at the site with that id.",
        instance.resources &&
          "x(R at id) puts the resource R there, and x(id level) is the viability that the site gets.",
        soft && "A relief variable buys a miss of its threshold, at the penalty's price.",
        "A unit's coefficient below is its false positives plus false negatives, averaged over the scenarios.",
      ),
      {
        kind: "formula",
        text: `minimise errors = ${sumText(termsOf(encoded, { columns: 0, weights: cost }), SITE_NAMING)}`,
      },
      ...rowBlocks(encoded, encoded.rows, encoded.rows.length, SITE_NAMING),
      boundsText(encoded, SITE_NAMING),
      ...encoded.families.flatMap((family) => familyBlocks(encoded, family, sample)),
    ];
  } finally {
    sample.release();
  }
}

function termsOf({ columnName }: Columns, { columns, weights }: Pick<ProblemRow, "columns" | "weights">): TracedValues {
  const nameAt = (k: number) => columnName(typeof columns === "number" ? columns + k : columns[k]);
  return Array.from(weights, (weight, k) => [nameAt(k), weight] as const).filter(([, weight]) => weight !== 0);
}

function rowBlocks(model: Columns, rows: readonly ProblemRow[], rowCount: number, naming: Naming): Block[] {
  const blocks = rows.slice(0, MOST_ROWS).map((row): Block => {
    const limits = { lower: finiteOrNull(row.lower), upper: finiteOrNull(row.upper) };
    return {
      kind: "formula",
      text: `${row.name}: ${rowText({ ...row, ...limits, terms: termsOf(model, row) }, naming)}`,
    };
  });
  return rowCount > MOST_ROWS
    ? [...blocks, { kind: "formula", text: `and ${counted(rowCount - MOST_ROWS, "more row")}` }]
    : blocks;
}

function boundsText(model: Columns, naming: Naming): Block {
  const namesOfKind = new Map<string, string[]>();
  for (let column = 0; column < model.columnCount; column++) {
    const limits = { lower: finiteOrNull(model.lower[column]), upper: finiteOrNull(model.upper[column]) };
    const kind = `${model.integer[column] ? "Whole" : "Continuous"}, with ${within("x", limits)}`;
    const names = namesOfKind.get(kind) ?? [];
    names.push(naming.variable(model.columnName(column)));
    namesOfKind.set(kind, names);
  }
  const kinds = [...namesOfKind].map(([kind, names]) => `${kind}: ${some(names)}.`);
  return text(...kinds.slice(0, MOST_KINDS), kinds.length > MOST_KINDS && "The others have limits of their own.");
}

function familyBlocks(
  { columnName, scenarioNumber, missAllowance }: SampledProblem,
  family: Family,
  sample: Sample,
): Block[] {
  const { name, sense, kind, base, slope, limit, slack, slackScale } = family;
  const shown = (count: number, [all, few]: number[]) =>
    Array.from({ length: count <= all ? count : few }, (_, k) => k);
  const scenarios = shown(sample.scenarioCount, SCENARIOS_SHOWN);
  const sites = shown(sample.siteCount, SITES_SHOWN);
  const heading = (column: number) => SITE_NAMING.variable(columnName(column));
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
    ["total", ...scenarios.map((scenario) => `${sense > 0 ? "≥" : "≤"} ${figure(sense * limit[scenario])}`)],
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
      scenarios.length < sample.scenarioCount && `These are the first ${scenarios.length}.`,
    ),
    {
      kind: "table",
      align: `l${"r".repeat(columns.length - 1)}`,
      rows: columns[0].map((_, row) => columns.map((column) => column[row])),
    },
  ];
}
