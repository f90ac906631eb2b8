/**
 * Mixed-integer rounding along paths of tight rows (Marchand and Wolsey, 2001).
 *
 * A continuous column far from its bounds spoils a rounding cut. So when a row gives none, another tight row is added
 * to eliminate the worst such column, and so on. In a network these sums are the balances of sets of nodes,
 * and their cuts are flow covers. Where capacities do not bind, dicut.ts finds stronger ones sooner.
 */
import type { CutSink, SearchContext, Separator } from "../plugins.js";
import type { Combination } from "./combination.js";
import { AT_BOUND } from "./knapsack.js";

/** Longer sums give long, weak cuts. */
const LONGEST_PATH = 6;
/** The largest weight, and the inverse of the least, of a row whose largest coefficient is 1. */
const LARGEST_WEIGHT = 1e4;
/** Entries that a round may read. */
const MOST_WORK = 3e5;

/** A tight row in which a column has this coefficient. */
interface Arc {
  readonly row: number;
  readonly value: number;
  readonly merit: number;
}

export class PathCuts implements Separator {
  readonly name = "rounding-cut";
  /** By continuous column that is off its bounds. */
  private readonly arcs = new Map<number, Arc[]>();
  /** Where the last round ran out of work. */
  private nextRow = 0;

  constructor(
    private readonly combination: Combination,
    private readonly random: () => number,
  ) {}

  separate(search: SearchContext, cuts: CutSink): void {
    const { combination } = this;
    const { snapshot } = combination;
    snapshot.refresh(search);
    this.listArcs(search);
    const kinds = search.run.uses("cover") ? "both" : "rounding";
    let work = 0;
    for (let tried = 0; tried < snapshot.rows.length && work < MOST_WORK; tried++) {
      this.nextRow = (this.nextRow + 1) % snapshot.rows.length;
      const row = snapshot.rows[this.nextRow];
      if (!snapshot.isTight(row) || (row.integral && row.largest === 1)) continue;
      combination.clear();
      combination.add(this.nextRow, 1 / row.largest);
      for (let length = 1; ; length++) {
        work += combination.sum.count;
        const above = combination.separate(search, 1, kinds, cuts);
        const below = combination.separate(search, -1, kinds, cuts);
        if (above || below || length === LONGEST_PATH || !this.eliminate()) break;
      }
    }
  }

  private listArcs({ model }: SearchContext): void {
    const { snapshot } = this.combination;
    const { arcs } = this;
    arcs.clear();
    const loose = (column: number) => !model.integer[column] && snapshot.freedom(column) > AT_BOUND;
    snapshot.rows.forEach((row, index) => {
      if (!snapshot.isTight(row)) return;
      const { columns, values } = row;
      let looseCount = 0;
      for (let k = 0; k < columns.length; k++) if (loose(columns[k])) looseCount++;
      if (looseCount === 0) return;
      // The model's own rows first, and those that bring in few loose columns; chance varies the paths between rounds.
      const merit = (index < model.rowCount ? 2 : 0) + 1 / looseCount + this.random();
      for (let k = 0; k < columns.length; k++) {
        if (!loose(columns[k])) continue;
        const list = arcs.get(columns[k]) ?? [];
        arcs.set(columns[k], list);
        list.push({ row: index, value: values[k], merit });
      }
    });
    for (const list of arcs.values()) list.sort((first, second) => second.merit - first.merit);
  }

  /** Adds a row that cancels the column farthest from its bounds. False if there is none. */
  private eliminate(): boolean {
    const { combination } = this;
    const { sum, snapshot } = combination;
    let farthest = AT_BOUND;
    let chosenRow = -1;
    let chosenWeight = 0;
    for (let k = 0; k < sum.count; k++) {
      const column = sum.places[k];
      const freedom = snapshot.freedom(column);
      if (freedom <= farthest || sum.cancels(column)) continue;
      for (const { row, value } of this.arcs.get(column) ?? []) {
        const weight = -sum.values[column] / value;
        const size = Math.abs(weight) * snapshot.rows[row].largest;
        if (combination.has(row) || size > LARGEST_WEIGHT || size * LARGEST_WEIGHT < 1) continue;
        farthest = freedom;
        chosenRow = row;
        chosenWeight = weight;
        break;
      }
    }
    if (chosenRow >= 0) combination.add(chosenRow, chosenWeight);
    return chosenRow >= 0;
  }
}
