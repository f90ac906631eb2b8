/**
 * A search for a first solution that needs no simplex, after Feasibility Jump (Luteberget and Sartor, 2023).
 *
 * From the rounded relaxation, take a broken row, and let the column that does most good jump to where it repairs the
 * row. Good is measured by the weighted sum of violations. Where no jump helps, the broken rows gain weight, which
 * reshapes that sum until one does. The relaxation then finds the best continuous values.
 */
import type { Steps } from "../../base/steps.js";
import { FEASIBILITY } from "../../base/tolerances.js";
import type { LinearModel } from "../../lp/model.js";
import { transpose } from "../../lp/stream.js";
import type { NodeTask, SearchContext } from "../plugins.js";
import { relaxInSlices } from "../search/relax.js";

/** Entries that a try may read for each entry of the matrix, and at most. */
const PASSES = 100;
const MOST_WORK = 2e6;
/** A step looks at a sample of the broken rows and of their columns, so that its cost does not grow with the model. */
const ROWS_SAMPLED = 3;
const COLUMNS_SAMPLED = 30;
/** A step is so short that reading the clock at each would double its cost. */
const STEPS_PER_PAUSE = 64;
/** After a try, the next waits until the search has this many times the nodes. */
const BACK_OFF = 10;
/** A gain, or a fraction of a step, below this is rounding. */
const NOTHING = 1e-9;
/** The walk's running sums drift, so it aims well inside the tolerance that its point will be checked by. */
const MET = FEASIBILITY / 10;

export class FeasibilityJump implements NodeTask {
  private nextNode = 0;

  constructor(private readonly random: () => number) {}

  due(search: SearchContext): boolean {
    return search.cutoff === Infinity && search.nodes >= this.nextNode && search.run.uses("feasibility");
  }

  *run(search: SearchContext): Steps<void> {
    const { model, domain, lp, run } = search;
    this.nextNode = BACK_OFF * (search.nodes + BACK_OFF);
    const walk = new Walk(model, lp.values, lp.lower, lp.upper, this.random);
    const workLimit = Math.min(MOST_WORK, PASSES * model.rowStart[model.rowCount]);
    for (let steps = 1; walk.broken.length > 0; steps++) {
      if (walk.work > workLimit || run.clock.stopped) return;
      if (steps % STEPS_PER_PAUSE === 0 && run.clock.due()) yield;
      walk.step();
    }
    const { point } = walk;
    search.offer(point, "feasibility");
    const mark = domain.push();
    for (let j = 0; j < model.columnCount; j++) if (model.integer[j]) domain.tighten(j, point[j], point[j]);
    if ((yield* relaxInSlices(search)) === "optimal") search.offer(lp.values, "feasibility");
    domain.pop(mark);
  }
}

class Walk {
  readonly point: Float64Array;
  /** The rows that the point breaks. */
  readonly broken: number[] = [];
  work = 0;
  private readonly byColumn: { start: Int32Array; index: Int32Array; value: Float64Array };
  private readonly activity: Float64Array;
  /** Weights start at, and grow by, the inverse of a row's largest coefficient. */
  private readonly unit: Float64Array;
  private readonly weight: Float64Array;
  /** Each row's place in `broken`, or −1. */
  private readonly place: Int32Array;

  constructor(
    private readonly model: LinearModel,
    start: Float64Array,
    private readonly lower: Float64Array,
    private readonly upper: Float64Array,
    private readonly random: () => number,
  ) {
    const { rowCount, rowStart, rowColumn, rowValue } = model;
    this.point = start.map((value, column) => (model.integer[column] ? Math.round(value) : value));
    this.byColumn = transpose({ start: rowStart, index: rowColumn, value: rowValue }, model.columnCount);
    this.activity = new Float64Array(rowCount);
    this.unit = new Float64Array(rowCount).fill(Infinity);
    this.place = new Int32Array(rowCount).fill(-1);
    for (let row = 0; row < rowCount; row++) {
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
        this.activity[row] += rowValue[k] * this.point[rowColumn[k]];
        this.unit[row] = Math.min(this.unit[row], 1 / Math.abs(rowValue[k]));
      }
      this.file(row);
    }
    this.weight = this.unit.slice();
  }

  step(): void {
    const { rowStart, rowColumn, rowValue, rowLower, rowUpper, integer } = this.model;
    const { broken, point, activity } = this;
    let bestGain = NOTHING;
    let bestColumn = -1;
    let bestMove = 0;
    for (let sample = 0; sample < Math.min(ROWS_SAMPLED, broken.length); sample++) {
      const row = broken[Math.floor(this.random() * broken.length)];
      const size = rowStart[row + 1] - rowStart[row];
      const need = (activity[row] < rowLower[row] ? rowLower[row] : rowUpper[row]) - activity[row];
      const first = Math.floor(this.random() * size);
      for (let tried = 0; tried < Math.min(size, COLUMNS_SAMPLED); tried++) {
        const k = rowStart[row] + ((first + tried) % size);
        const column = rowColumn[k];
        const exact = need / rowValue[k];
        const wanted = integer[column] ? Math.sign(exact) * Math.ceil(Math.abs(exact) - NOTHING) : exact;
        const move = Math.min(this.upper[column], Math.max(this.lower[column], point[column] + wanted)) - point[column];
        const gain = move === 0 ? 0 : this.gain(column, move);
        this.work++;
        if (gain <= bestGain) continue;
        bestGain = gain;
        bestColumn = column;
        bestMove = move;
      }
    }
    if (bestColumn >= 0) this.jump(bestColumn, bestMove);
    else for (const row of broken) this.weight[row] += this.unit[row];
    this.work += broken.length;
  }

  private gain(column: number, move: number): number {
    const { start, index, value } = this.byColumn;
    const { activity, weight } = this;
    let gain = 0;
    for (let k = start[column]; k < start[column + 1]; k++) {
      const row = index[k];
      gain += weight[row] * (this.violation(row, activity[row]) - this.violation(row, activity[row] + move * value[k]));
    }
    this.work += start[column + 1] - start[column];
    return gain;
  }

  private jump(column: number, move: number): void {
    const { start, index, value } = this.byColumn;
    this.point[column] += move;
    for (let k = start[column]; k < start[column + 1]; k++) {
      this.activity[index[k]] += move * value[k];
      this.file(index[k]);
    }
  }

  private violation(row: number, activity: number): number {
    return Math.max(0, this.model.rowLower[row] - activity, activity - this.model.rowUpper[row]);
  }

  /** Keeps `broken` true of one row. */
  private file(row: number): void {
    const { broken, place } = this;
    const isBroken = this.violation(row, this.activity[row]) > MET;
    if (isBroken && place[row] < 0) place[row] = broken.push(row) - 1;
    else if (!isBroken && place[row] >= 0) {
      const last = broken.pop() as number;
      if (last !== row) broken[place[row]] = last;
      place[last] = place[row];
      place[row] = -1;
    }
  }
}
