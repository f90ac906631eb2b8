/**
 * The deterministic equivalent: a problem as one mixed-integer model with a row for each threshold in each scenario.
 *
 * With level[i] the units' worth of monitoring at site i, a floor's row in scenario ω is
 *
 *     Σ (base[i] + slope[i] × s[i, ω]) × level[i] + slack ≥ limit[ω]
 *
 * and a ceiling's is the same with − slack and ≤. A soft threshold has one slack for all scenarios
 * or one for each. That of a hard one, under a reliability below 1, is M × miss[ω], where miss[ω] is 0 or 1 and M is
 * the most that the row can be missed by. The level is the units or, where resources differ, their total viability.
 *
 * All but the sums over sites is sparse, and is held as a skeleton. The sums are drawn as the model is walked.
 */
import { InputError } from "../base/errors.js";
import { withCommas } from "../base/limits.js";
import { Run } from "../base/run.js";
import { finish } from "../base/steps.js";
import { PROBABILITY_TOLERANCE } from "../base/tolerances.js";
import { type NamedModel, RowList } from "../lp/model.js";
import { type Entries, type ModelStream, streamOf } from "../lp/stream.js";
import { Sample } from "../saa/sampling/sample.js";
import { type Instance, maximizes, withRow } from "./instance.js";
import { mostDetected } from "./levels/most.js";
import type { Problem } from "./problem.js";
import { sumScenarios } from "./totals.js";
import { validateProblem } from "./validate.js";

/** The proportions held at once while rows are walked: 32 MB. */
const BLOCK_PROPORTIONS = 1 << 22;
/** Names and bounds are held for every row and column. */
const MOST_LINES = 5_000_000;
/** Writing a model takes no time limit, so its search for K must end by itself, within some seconds. */
const MOST_NODES_FOR_K = 50_000;

export function deterministicEquivalent(problem: Problem): ModelStream {
  const instance = withNumberForK(validateProblem(problem));
  const skeleton = new Skeleton(instance);
  const sparse = streamOf(skeleton.build(problem.name ?? "dtrap"));
  return {
    ...sparse,
    rows: () => withSample(instance, (sample) => walkRows(instance, skeleton, sparse, sample)),
    columns: () => withSample(instance, (sample) => walkColumns(instance, skeleton, sparse, sample)),
  };
}

/** A model has one objective. So a K of "max" is found first, and the model is that of the fewest errors at that K. */
function withNumberForK(instance: Instance): Instance {
  if (!maximizes(instance)) return instance;
  const sample = new Sample(instance.source);
  try {
    const { search, stoppedBy } = finish(mostDetected(instance, new Run({ nodeLimit: MOST_NODES_FOR_K }), sample));
    if (!stoppedBy)
      return withRow(instance, instance.thresholds[0], { level: search.best?.level ?? 0, maximize: false });
  } finally {
    sample.release();
  }
  const reason =
    "a model needs a number for K, and the largest was not quickly proved. Solve first, and give the K reached";
  throw new InputError(reason, { field: "minDetected" });
}

class Skeleton {
  /** Site i's level is column firstLevel + i. Its units are column i. */
  readonly firstLevel: number;
  /** The scenario rows come last, scenario by scenario, each with its thresholds in order. */
  readonly scenarioRowCount: number;
  private readonly rows = new RowList();
  private readonly columns: { name: string; cost: number; lower: number; upper: number; integer: boolean }[] = [];

  constructor(private readonly instance: Instance) {
    const { ids, min, max, resources, thresholds, source } = instance;
    this.scenarioRowCount = thresholds.length * source.scenarioCount;
    const lines = this.scenarioRowCount + ids.length * (resources?.ids.length ?? 0);
    if (lines > MOST_LINES) {
      const size = `${withCommas(lines)} scenario rows and assignments`;
      throw new InputError(`the model has ${size}, past the limit of ${withCommas(MOST_LINES)} for writing it out`);
    }
    const errors = expectedErrors(instance);
    for (const [site, id] of ids.entries()) {
      this.addColumn(`units_${id}`, resources ? 0 : errors[site], min[site], max[site], true);
    }
    this.firstLevel = resources ? ids.length : 0;
    if (resources) this.addAssignments(resources, errors);
    this.addBudgetAndRules();
    this.addScenarioRows();
  }

  build(name: string): NamedModel {
    const { columns } = this;
    return {
      ...this.rows.build(),
      name,
      maximize: false,
      offset: 0,
      columnCount: columns.length,
      columnNames: columns.map((column) => column.name),
      cost: Float64Array.from(columns, (column) => column.cost),
      lower: Float64Array.from(columns, (column) => column.lower),
      upper: Float64Array.from(columns, (column) => column.upper),
      integer: Uint8Array.from(columns, (column) => Number(column.integer)),
    };
  }

  private addColumn(name: string, cost: number, lower: number, upper: number, integer: boolean): number {
    return this.columns.push({ name, cost, lower, upper, integer }) - 1;
  }

  private addAssignments(resources: NonNullable<Instance["resources"]>, errors: Float64Array): void {
    const { rows, firstLevel } = this;
    const { ids, spendAll } = this.instance;
    for (const [site, id] of ids.entries()) this.addColumn(`level_${id}`, errors[site], 0, Infinity, false);
    const assigned = resources.ids.map((resource) =>
      ids.map((id) => this.addColumn(`put_${resource}_at_${id}`, 0, 0, 1, true)),
    );
    for (const [site, id] of ids.entries()) {
      rows.push(site, -1);
      for (const columns of assigned) rows.push(columns[site], 1);
      rows.close(0, 0, `count_${id}`);
      rows.push(firstLevel + site, -1);
      for (const [resource, columns] of assigned.entries()) rows.push(columns[site], resources.viability[resource]);
      rows.close(0, 0, `viability_${id}`);
    }
    for (const [resource, columns] of assigned.entries()) {
      for (const column of columns) rows.push(column, 1);
      rows.close(spendAll ? 1 : -Infinity, 1, `once_${resources.ids[resource]}`);
    }
  }

  private addBudgetAndRules(): void {
    const { rows } = this;
    const { cost, budget, spendAll, rules } = this.instance;
    if (budget < Infinity) {
      for (let site = 0; site < cost.length; site++) rows.push(site, cost[site]);
      rows.close(spendAll ? budget : -Infinity, budget, "budget");
    }
    for (const [index, { sites, weights, lower, upper }] of rules.entries()) {
      for (let k = 0; k < sites.length; k++) rows.push(sites[k], weights[k]);
      rows.close(lower, upper, `rule_${index}`);
    }
  }

  private addScenarioRows(): void {
    const { rows, instance } = this;
    const { thresholds, missAllowance, shortfall, scenarioNumbers } = instance;
    const chancy = missAllowance > 0 && thresholds.some((row) => row.penalty === undefined);
    const leanest = totalsAt(instance, "min");
    const fullest = chancy ? totalsAt(instance, "max") : leanest;
    const probabilities = Array.from(leanest.probabilities);
    const numbers = probabilities.map((_, scenario) => scenarioNumbers?.[scenario] ?? scenario + 1);
    const slacks = thresholds.map(({ name, penalty }) => {
      if (penalty === undefined) return undefined;
      const slack = (suffix: string, weight: number) =>
        this.addColumn(`slack_${name}${suffix}`, penalty * weight, 0, Infinity, false);
      return shortfall === "worst" ? [slack("", 1)] : numbers.map((number, k) => slack(`_${number}`, probabilities[k]));
    });
    const missed = chancy ? numbers.map((number) => this.addColumn(`miss_${number}`, 0, 0, 1, true)) : undefined;
    if (missed) {
      // Equally likely scenarios are counted, so that no solver's tolerance can let one more through.
      const counted = instance.source.kind === "sampled";
      const allowed = counted ? Math.floor((missAllowance + PROBABILITY_TOLERANCE) * missed.length) : missAllowance;
      for (const [scenario, column] of missed.entries()) rows.push(column, counted ? 1 : probabilities[scenario]);
      rows.close(-Infinity, allowed, "reliability");
    }
    for (const [scenario, number] of numbers.entries()) {
      for (const [k, { name, sense }] of thresholds.entries()) {
        const { value, limit } = (sense > 0 ? leanest : fullest).thresholds[k];
        const slack = slacks[k];
        if (slack) rows.push(slack[shortfall === "worst" ? 0 : scenario], sense);
        else if (missed) rows.push(missed[scenario], sense * Math.max(0, sense * (limit[scenario] - value[scenario])));
        rows.close(
          sense > 0 ? limit[scenario] : -Infinity,
          sense > 0 ? Infinity : limit[scenario],
          `${name}_${number}`,
        );
      }
    }
  }
}

function expectedErrors({ source, cost, falsePositives, falseNegatives }: Instance): Float64Array {
  const sample = new Sample(source);
  sample.measure(Int32Array.from(cost.keys()), cost.length);
  sample.release();
  return sample.mean.map(
    (mean, site) =>
      falsePositives.base[site] +
      falseNegatives.base[site] +
      (falsePositives.slope[site] + falseNegatives.slope[site]) * mean,
  );
}

/** The totals with every site at its least or its greatest level. Monitoring only adds, so these are the extremes. */
function totalsAt(instance: Instance, end: "min" | "max") {
  const viability = instance.resources?.viability.reduce((a, b) => Math[end](a, b)) ?? 1;
  const placed = Array.from(instance[end], (units, site) => ({ site, units, resources: [], level: units * viability }));
  return finish(sumScenarios(instance, placed));
}

function* withSample({ source }: Instance, walk: (sample: Sample) => Iterable<Entries>): Iterable<Entries> {
  const sample = new Sample(source);
  try {
    yield* walk(sample);
  } finally {
    sample.release();
  }
}

/** A reusable row or column. */
class Line implements Entries {
  readonly indices: Int32Array;
  readonly values: Float64Array;
  count = 0;

  constructor(capacity: number) {
    this.indices = new Int32Array(capacity);
    this.values = new Float64Array(capacity);
  }

  push(index: number, value: number): void {
    if (value === 0) return;
    this.indices[this.count] = index;
    this.values[this.count++] = value;
  }

  append({ indices, values, count }: Entries): void {
    for (let k = 0; k < count; k++) this.push(indices[k], values[k]);
  }
}

/** Streams run along a site, and a row across the sites, so each block of scenarios draws every site again. */
function* walkRows(instance: Instance, skeleton: Skeleton, sparse: ModelStream, sample: Sample): Iterable<Entries> {
  const { siteCount, thresholds } = instance;
  const blockSize = Math.min(sample.scenarioCount, Math.ceil(BLOCK_PROPORTIONS / siteCount));
  const block = new Float64Array(blockSize * siteCount);
  const line = new Line(siteCount + 1);
  let row = skeleton.scenarioRowCount - sparse.rowCount - 1;
  for (const entries of sparse.rows()) {
    if (++row < 0) {
      yield entries;
      continue;
    }
    const scenario = Math.floor(row / thresholds.length);
    if (row % (blockSize * thresholds.length) === 0) {
      const length = Math.min(blockSize, sample.scenarioCount - scenario);
      for (let site = 0; site < siteCount; site++) {
        const start = sample.column(site) + scenario;
        block.set(sample.arena.f64.subarray(start, start + length), site * blockSize);
      }
    }
    const { base, slope } = thresholds[row % thresholds.length].quantity;
    line.count = 0;
    for (let site = 0, at = scenario % blockSize; site < siteCount; site++, at += blockSize) {
      line.push(skeleton.firstLevel + site, base[site] + slope[site] * block[at]);
    }
    line.append(entries);
    yield line;
  }
}

function* walkColumns(instance: Instance, skeleton: Skeleton, sparse: ModelStream, sample: Sample): Iterable<Entries> {
  const line = new Line(sparse.rowCount);
  let site = -skeleton.firstLevel - 1;
  for (const entries of sparse.columns()) {
    if (++site < 0 || site >= instance.siteCount) {
      yield entries;
      continue;
    }
    line.count = 0;
    line.append(entries);
    const start = sample.column(site);
    let row = sparse.rowCount - skeleton.scenarioRowCount;
    for (const proportion of sample.arena.f64.subarray(start, start + sample.scenarioCount)) {
      for (const { quantity } of instance.thresholds) {
        line.push(row++, quantity.base[site] + quantity.slope[site] * proportion);
      }
    }
    yield line;
  }
}
