/**
 * Gives a core an indicator for each scenario, where that pays. Branching on them ends in a leaf for each way to choose the
 * misses among the scenarios that bind, so it suits a chance constraint that may miss only a few.
 */
import type { Run } from "../../base/run.js";
import { PROBABILITY_TOLERANCE } from "../../base/tolerances.js";
import type { Arena } from "../../kernels/arena.js";
import { Row } from "../../lp/model.js";
import type { Relaxation } from "../../lp/relaxation.js";
import type { Strategy } from "../../mip/plugins.js";
import type { ScenarioBranching } from "../core/branching.js";
import type { Core } from "../core/core.js";
import { NONE, type SampledProgram } from "../model/program.js";
import type { ScenarioRows } from "../rows/separation.js";
import { Misses } from "./misses.js";

const MOST_MISSES = 5;
/** Quantile rows are sharp only at a corner, so they compete less well where a site takes several units. */
const MOST_MISSES_IF_RANGED = 10;
const MOST_SCENARIOS = 5000;

function indicatorsPay({ model, families, probability, missAllowance }: SampledProgram): boolean {
  if (probability.length > MOST_SCENARIOS || !families.some(({ kind }) => kind === "chance")) return false;
  const ranged = model.upper.some((upper, column) => model.integer[column] && upper > model.lower[column] + 1);
  return Math.floor(missAllowance * probability.length) <= (ranged ? MOST_MISSES_IF_RANGED : MOST_MISSES);
}

export function withIndicators(core: Core, run: Run): Core {
  const { program, guide } = core;
  const { model, probability, scenarioNumber, assignment } = program;
  if (!run.uses("indicator") || !indicatorsPay(program)) return core;
  const first = model.columnCount;
  const columnCount = first + probability.length;
  const widen = <T extends Float64Array | Int32Array | Uint8Array>(own: T, value = 0): T => {
    const wide = new (own.constructor as new (length: number) => T)(columnCount);
    wide.fill(value).set(own);
    return wide;
  };
  return {
    ...core,
    program: {
      ...program,
      firstIndicator: first,
      model: {
        ...model,
        columnCount,
        cost: widen(model.cost),
        lower: widen(model.lower),
        upper: widen(model.upper, 1),
        integer: widen(model.integer, 1),
        columnNames: model.columnNames && [...model.columnNames, ...Array.from(scenarioNumber, (n) => `missed[${n}]`)],
      },
      vector: widen(program.vector, NONE),
      low: widen(program.low),
      high: widen(program.high),
      assignment: assignment && {
        ...assignment,
        site: widen(assignment.site, NONE),
        grade: widen(assignment.grade, NONE),
      },
      families: program.families.map((family) => ({ ...family, base: widen(family.base), slope: widen(family.slope) })),
    },
    guide: { ...guide, point: widen(guide.point), reducedCost: widen(guide.reducedCost) },
  };
}

/** Adds the row that limits the misses, and returns the parts of a strategy that see to the indicators, if there are any. */
export function indicatorPlugins(
  program: SampledProgram,
  rows: ScenarioRows,
  arena: Arena,
  lp: Relaxation,
  brancher: ScenarioBranching,
): Pick<Strategy, "lazy" | "propagators" | "brancher"> | undefined {
  const { firstIndicator, probability, missAllowance } = program;
  if (firstIndicator === undefined) return undefined;
  const row = new Row(lp.columnCount);
  row.reset(-Infinity, (missAllowance + PROBABILITY_TOLERANCE) * probability.length);
  row.name = "reliability";
  probability.forEach((weight, scenario) => void row.push(firstIndicator + scenario, weight * probability.length));
  lp.addRow(row, "permanent");
  const misses = new Misses(program, firstIndicator, rows, brancher, arena);
  return { lazy: misses, propagators: [misses], brancher: misses };
}
