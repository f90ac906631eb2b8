/**
 * Presolve: a smaller, tighter model with the same optimal value (Achterberg et al., 2020, is a survey).
 *
 * Cheap reductions run until nothing changes; then come the dearer ones, and the cheap ones again. An unbounded
 * model stays unbounded, for the simplex to discover.
 */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import type { LinearModel } from "../../lp/model.js";
import { reduceColumn } from "./columns.js";
import { fixDominatedColumns } from "./dominance.js";
import { roundBounds } from "./integrality.js";
import { NONE } from "./links.js";
import { mergeParallelColumns, mergeParallelRows } from "./parallel.js";
import { chain, compact, type Presolved, unchanged } from "./postsolve.js";
import { probe } from "./probing.js";
import { reduceRow } from "./rows.js";
import { substituteFrom } from "./substitution.js";
import { ReductionTrace, tracePresolved } from "./trace.js";
import { Workspace } from "./workspace.js";

/** Beyond this many entries, the editable copy would cost more time and memory than it is likely to save. */
const MOST_ENTRIES = 2e6;
/** Entries that may be read for each entry of the matrix: in all, and in one search for dominated columns. */
const PASSES = 200;
const DOMINANCE_PASSES = 20;
/** Entries that any model may read, however small. */
const LEAST_WORK = 100_000;
/** Entries read between looks at the clock. */
const WORK_PER_PAUSE = 20_000;
/** Rounds of the dearer reductions, and of probing. Later ones seldom find enough to pay. */
const MOST_ROUNDS = 10;
const PROBING_ROUNDS = 3;
/** Probing is repeated only if it led to the loss of this share of the columns. */
const PROBING_GAIN = 0.05;

/** Undefined if the model has no solution. */
export function* presolve(model: LinearModel, run: Run): Steps<Presolved | undefined> {
  if (!run.uses("presolve") || model.rowStart[model.rowCount] > MOST_ENTRIES) return unchanged(model);
  let presolved = yield* reduce(model, run);
  for (let round = 0; round < PROBING_ROUNDS && presolved?.model.integer.includes(1) && !run.clock.stopped; round++) {
    const before: LinearModel = presolved.model;
    const probed = yield* probe(before, run);
    if (probed === before) break;
    ReductionTrace.of(run.tracer, before)?.compare("probing", null, probed);
    const next = probed && (yield* reduce(probed, run));
    presolved = next && chain(presolved, next);
    if (next && next.model.columnCount > (1 - PROBING_GAIN) * before.columnCount) break;
  }
  if (presolved) {
    run.credit("presolve", model.columnCount + model.rowCount - presolved.model.columnCount - presolved.model.rowCount);
  }
  if (run.tracer) tracePresolved(run.tracer, presolved?.model);
  return presolved;
}

function* reduce(model: LinearModel, run: Run): Steps<Presolved | undefined> {
  const space = new Workspace(model);
  for (let column = 0; column < model.columnCount; column++) {
    if (space.integer[column]) roundBounds(space, column);
    else if (space.lower[column] > space.upper[column]) return undefined;
  }
  const trace = ReductionTrace.of(run.tracer, model);
  trace?.note("bounds", space);
  const entries = model.rowStart[model.rowCount];
  const workLimit = LEAST_WORK + PASSES * entries;
  const going = () => !space.infeasible && space.work < workLimit && !run.clock.stopped;
  let pauseAt = 0;
  function* sweep(rule: string, touched: Uint8Array, gone: Uint8Array, visit: (line: number) => void): Steps<void> {
    for (let line = 0; line < touched.length; line++) {
      if (!touched[line] || gone[line]) continue;
      if (!going()) return;
      touched[line] = 0;
      visit(line);
      trace?.note(rule, space, line);
      if (++space.work < pauseAt) continue;
      pauseAt = space.work + WORK_PER_PAUSE;
      if (run.clock.due()) yield;
    }
  }

  const position = new Int32Array(model.columnCount).fill(NONE);
  const equations = new Uint8Array(model.rowCount);
  let continuousToo = false;
  for (let round = 0; round < MOST_ROUNDS && going(); round++) {
    for (let before = -1; before !== space.changes && going(); ) {
      before = space.changes;
      yield* sweep("row", space.rowTouched, space.rowGone, (row) => reduceRow(space, row, continuousToo));
      yield* sweep("column", space.columnTouched, space.columnGone, (column) => reduceColumn(space, column));
    }
    const before = space.changes;
    yield* sweep("substitution", equations.fill(1), space.rowGone, (row) => substituteFrom(space, row, position));
    if (going()) mergeParallelRows(space);
    trace?.note("parallel-rows", space);
    if (run.clock.due()) yield;
    if (going()) mergeParallelColumns(space);
    trace?.note("parallel-columns", space);
    if (run.clock.due()) yield;
    // In a linear program, pivoting past dominated columns is quicker than finding them.
    if (going() && space.mixed) fixDominatedColumns(space, LEAST_WORK + DOMINANCE_PASSES * entries);
    trace?.note("dominance", space);
    if (space.changes > before && (continuousToo || round < MOST_ROUNDS / 2)) continue;
    if (continuousToo || !space.mixed) break;
    continuousToo = true;
    space.rowTouched.fill(1);
  }
  return space.infeasible ? undefined : compact(space, model);
}
