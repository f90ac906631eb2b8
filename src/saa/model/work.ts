/** What the steps of a solve cost, in rough nanoseconds. Phases share the time by these counts, never by the clock. */
import type { Relaxation } from "../../lp/relaxation.js";
import type { SampledProgram } from "./program.js";

/** A pivot with its part of a node, and what each tight row adds for each live column or row. The sparse method has its own. */
const PIVOT = 3500;
const PER_ENTRY = 0.4;
const SPARSE_PER_ROW = 150;
/** For each column: making a program and its simplex, and adding the rows of one scan. */
const SET_UP = 1500;
const NEW_ROWS = 30;
/** Reading one draw. */
const PER_DRAW = 0.25;

export function pivotWork({ tightCount, liveCount, rowCount }: Relaxation): number {
  return (
    PIVOT + (tightCount === undefined ? SPARSE_PER_ROW * rowCount : PER_ENTRY * tightCount * (liveCount + rowCount))
  );
}

export function setUpWork({ model }: SampledProgram): number {
  return SET_UP * model.columnCount;
}

export function newRowsWork({ model }: SampledProgram): number {
  return NEW_ROWS * model.columnCount;
}

/** One pass over all of a program's draws. The grades at a site share theirs. */
export function passWork({ model, probability, assignment }: SampledProgram): number {
  return (PER_DRAW * model.columnCount * probability.length) / (1 + (assignment?.viability.length ?? 0));
}
