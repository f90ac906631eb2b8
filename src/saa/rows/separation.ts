/**
 * Scenario separation. Thousands of scenario rows hold, but only a handful are tight at any vertex, so the
 * relaxation starts with none and is given those that its point violates most.
 *
 * Each row given is an aggregate of one family's scenario rows with weights w ≥ 0, which holds wherever they all do:
 *  - `every`: one scenario.
 *  - `expected`: the violated scenarios, by their probabilities. Slack ≥ Σ p × (−margin) over any set of
 *    scenarios, and this set makes it exact at the present point (the L-shaped method's cut).
 *  - `chance`: no single row must hold. The missed scenarios have probability at most α and are no worse than the
 *    worst, so mean margin ≥ α × (the least margin that the draws' ranges allow). Sharper rows are in chance/.
 */
import type { Run } from "../../base/run.js";
import { PROBABILITY_TOLERANCE, VIOLATED_SHARE } from "../../base/tolerances.js";
import type { Arena } from "../../kernels/arena.js";
import { SIMPLEX_KERNELS } from "../../kernels/simplex.js";
import type { SimplexKernels } from "../../kernels/simplex-plain.js";
import { Row } from "../../lp/model.js";
import type { Relaxation } from "../../lp/relaxation.js";
import type { LazyRows, SearchContext } from "../../mip/plugins.js";
import { QuantileRows } from "../chance/quantile.js";
import { Completion } from "../model/completion.js";
import { type Family, greatestOf, leastCoefficient, NONE, type SampledProgram } from "../model/program.js";
import { newRowsWork, passWork } from "../model/work.js";
import { Margins } from "./margins.js";
import { RuleRows } from "./rules.js";

/** Σ weights[ω] × (scenario ω's margin) − worstWeight × (the least margin that the ranges allow) + slack ≥ 0. */
export interface Aggregate {
  readonly family: Family;
  /** One scenario with weight 1, or a weight for each. */
  readonly weights: number | Float64Array;
  readonly worstWeight: number;
}

/** What a row of the relaxation stands for: one of the program's own by its number, or an aggregate. */
export type RowOrigin = number | Aggregate;

/** A scan of every scenario costs about as much as two pivots, so it brings back several rows, and more at the root. */
const ROWS_PER_SCAN = 4;
const ROOT_ROWS_PER_SCAN = 12;
/** Deeper than this, the rows from above nearly always suffice, so only integral points are scanned. */
const SCAN_DEPTH = 10;

export class ScenarioRows implements LazyRows {
  readonly margins: readonly Margins[];
  readonly completion: Completion;
  private origins: RowOrigin[] | undefined = undefined;
  private scanWork = 0;
  private rules: RuleRows | undefined = undefined;
  private readonly quantiles: QuantileRows | undefined;
  private readonly row: Row;
  private readonly sums: Float64Array;
  private readonly weights: number;
  private readonly kernels: SimplexKernels;

  constructor(
    private readonly program: SampledProgram,
    private readonly arena: Arena,
    private readonly run: Run,
  ) {
    this.margins = program.families.map((family) => new Margins(program, family, arena));
    this.completion = new Completion(program, this.margins, arena);
    this.kernels = arena.load(SIMPLEX_KERNELS);
    this.row = new Row(program.model.columnCount);
    this.sums = new Float64Array(program.model.columnCount);
    this.weights = arena.allocate(program.probability.length + 4);
    const chances = this.margins.filter(({ family }) => family.kind === "chance");
    if (chances.length > 0 && run.uses("quantile")) this.quantiles = new QuantileRows(program, chances, arena, run);
  }

  /** The work of separation that the simplex's pivots do not reflect. */
  get work(): number {
    return this.scanWork + (this.quantiles?.work ?? 0);
  }

  wanted(search: SearchContext): boolean {
    return search.depth <= SCAN_DEPTH || this.quantiles !== undefined || this.rules?.hasWaitingEquations === true;
  }

  complete(values: Float64Array): boolean {
    return this.completion.complete(values);
  }

  separate(search: SearchContext): number {
    const added = this.addViolated(search.lp, search.depth === 0);
    return added > 0 || this.quantiles === undefined ? added : this.quantiles.separate(search);
  }

  /** Adds aggregates that the relaxation's point violates, and returns how many. */
  addViolated(lp: Relaxation, atRoot: boolean): number {
    const rules = this.addBrokenRules();
    let added = 0;
    for (let k = 0; k < this.margins.length; k++) {
      const margins = this.margins[k];
      const { kind, tolerance } = margins.family;
      if (kind === "chance") continue;
      const floor = -margins.slack(lp.values) - VIOLATED_SHARE * tolerance;
      const least = margins.compute(lp.values, floor);
      if (least >= floor) continue;
      this.scanWork += newRowsWork(this.program) + (kind === "every" ? 0 : passWork(this.program));
      if (kind === "every") added += this.addWorst(lp, margins, floor, atRoot ? ROOT_ROWS_PER_SCAN : ROWS_PER_SCAN);
      else if (-margins.expectedShortfall() < floor) added += this.addShortfallRow(lp, margins);
    }
    if (added > 0 && this.run.uses("scenario-separation")) this.run.credit("scenario-separation", added);
    return rules + added;
  }

  addBrokenRules(): number {
    return this.rules?.addViolated() ?? 0;
  }

  /** Adds a family's scenarios as one row, weighted in proportion to `prices`. */
  addWeighted(lp: Relaxation, family: Family, prices: Float64Array): void {
    const { probability } = this.program;
    const scale =
      family.kind === "expected"
        ? greatestOf(prices.map((price, scenario) => price / probability[scenario]))
        : prices.reduce((sum, price) => sum + price, 0);
    const row = this.writeAggregate(family, scale > 0 ? prices.map((price) => price / scale) : probability, 0);
    row.name = `${family.name} (weighted)`;
    lp.addRow(row, "permanent");
  }

  /**
   * The program's relaxation, with the rows that do not wait to be violated.
   * Every row that it is ever given is listed in `origins`, and each added one is tagged with its place there plus one.
   */
  relaxation(origins?: RowOrigin[]): Relaxation {
    const { probability } = this.program;
    this.origins = origins;
    this.rules = new RuleRows(this.program, this.run, origins);
    const { lp } = this.rules;
    for (const margins of this.margins) {
      const { family } = margins;
      if (family.kind === "chance") {
        lp.addRow(this.writeMean(family), "permanent");
      } else if (family.kind === "every" && !this.run.uses("scenario-separation")) {
        for (let scenario = 0; scenario < probability.length; scenario++) {
          lp.addRow(this.writeScenario(margins, scenario), "permanent");
        }
      }
    }
    return lp;
  }

  /** Adds the `most` scenarios with the least margins below `floor`. It spoils those margins. */
  private addWorst(lp: Relaxation, margins: Margins, floor: number, most: number): number {
    const { f64 } = this.arena;
    const { varying, constant, family, length } = margins;
    f64.fill(Infinity, varying + family.limit.length, varying + length);
    for (let count = 0; count < most; count++) {
      const scenario = this.kernels.leastAt(varying, length);
      if (scenario < 0 || f64[varying + scenario] + constant >= floor) return count;
      lp.addRow(this.writeScenario(margins, scenario), "removable");
      const violation = -(f64[varying + scenario] + constant + margins.slack(lp.values));
      this.run.tracer?.emit({ type: "row-enters", row: this.row.name, violation });
      f64[varying + scenario] = Infinity;
    }
    return most;
  }

  private addShortfallRow(lp: Relaxation, margins: Margins): number {
    const { f64 } = this.arena;
    const { probability } = this.program;
    const { varying, constant, family } = margins;
    for (let scenario = 0; scenario < probability.length; scenario++) {
      f64[this.weights + scenario] = f64[varying + scenario] + constant < 0 ? probability[scenario] : 0;
    }
    this.writeAggregate(family, undefined, 0);
    const { tracer } = this.run;
    if (tracer) {
      this.row.name = `${family.name} (expected shortfall ${lp.rowCount})`;
      const violation = margins.expectedShortfall() - margins.slack(lp.values);
      tracer.emit({ type: "row-enters", row: this.row.name, violation });
    }
    lp.addRow(this.row, "removable");
    return 1;
  }

  /** Fills the shared buffer with a family's mean over the scenarios. */
  writeMean(family: Family): Row {
    const { probability, missAllowance } = this.program;
    this.writeAggregate(family, probability, family.kind === "chance" ? missAllowance + PROBABILITY_TOLERANCE : 0);
    this.row.name = `${family.name} (mean)`;
    return this.row;
  }

  /** Fills the shared buffer with one scenario's row. */
  private writeScenario(margins: Margins, scenario: number): Row {
    const { row } = this;
    const { family } = margins;
    this.open(family, family.limit[scenario]);
    margins.writeScenario(scenario, row);
    if (this.run.tracer) row.name = `${family.name}[${this.program.scenarioNumber[scenario]}]`;
    if (this.origins) row.tag = this.origins.push({ family, weights: scenario, worstWeight: 0 });
    return row;
  }

  /** Fills the shared buffer with an aggregate, whose weights are `given` or else already in place. */
  private writeAggregate(family: Family, given: Float64Array | undefined, worstWeight: number): Row {
    const { f64 } = this.arena;
    const { row, program, weights } = this;
    const { limit, sense } = family;
    if (given) f64.set(given, weights);
    let total = 0;
    let aggregateLimit = worstWeight === 0 ? 0 : -worstWeight * greatestOf(limit);
    for (let scenario = 0; scenario < limit.length; scenario++) {
      total += f64[weights + scenario];
      aggregateLimit += f64[weights + scenario] * limit[scenario];
    }
    this.open(family, aggregateLimit);
    if (family.slack !== NONE) row.push(family.slack, sense * family.slackScale);
    const sums = this.margins[program.families.indexOf(family)].weigh(weights, total, this.sums);
    for (let column = 0; column < sums.length; column++)
      row.push(column, sense * (sums[column] - worstWeight * leastCoefficient(program, family, column)));
    if (this.origins)
      row.tag = this.origins.push({ family, weights: f64.slice(weights, weights + limit.length), worstWeight });
    return row;
  }

  /** Starts a row the way round that the user states it. */
  private open({ sense }: Family, limit: number): void {
    if (sense > 0) this.row.reset(limit, Infinity);
    else this.row.reset(-Infinity, -limit);
  }
}
