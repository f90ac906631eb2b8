/**
 * The random moves of exchange.ts. A plain move takes a unit to another site, adds or drops one, gives it another grade, or
 * swaps the grades of two.
 *
 * Between a floor and a ceiling that are both tight, nearly every plain move breaks one of them by a whole site's worth. A fitted
 * move takes out one unit or two and puts in one or two, and looks the last site up by its size, so that the floor is about met:
 *
 *     mean of the last = Σ means taken out − mean of the other put in − the floor's margin
 *
 * Invariant: every move keeps to the columns' bounds, to the heads rows, and to each grade's supply.
 */
import { countBelow } from "../../base/sorted.js";
import { NONE } from "../model/program.js";
import type { Walk } from "./walk.js";

/** The kinds of plain move, as running shares of all: swap two grades, change one, move with a new grade, move, and else drop. */
const SWAP = 0.4;
const REGRADE = 0.5;
const MOVE_AND_REGRADE = 0.6;
const MOVE = 0.98;
/** With fewer units than one in this many sites, there are few ways to change grades, and `seek` tries them less. */
const SITES_PER_UNIT = 4;
/** This share of its moves are fitted. */
const FITTED = 0.5;
/** And this share of the sites drawn are ones that the walk has used before, since few of the others can help. */
const REVISITS = 0.6;
/** The kinds of fitted move, as running shares: two for two, two for one, one for two, and else one for one. */
const TWO_FOR_TWO = 0.6;
const TWO_FOR_ONE = 0.7;
const ONE_FOR_TWO = 0.8;
/** A fitted unit tries a new grade this often, and its site is within this many places of the best fit. */
const NEW_GRADE = 0.3;
const NEAR_PLACES = 4;

export class Moves {
  /** The move proposed: up to two columns that lose a unit, then up to two that gain one. */
  readonly columns = new Int32Array(4);
  isFitted = false;
  /** By column that counts resources, or units if they do not differ: its site and its grade. */
  readonly siteOf: Int32Array;
  readonly gradeOf: Int32Array;
  /** By site: the column of its units, or `NONE` if those are fixed. */
  readonly units: number[] = [];
  readonly viability: readonly number[];
  /** By site and grade: its counting column. */
  private readonly counting: Int32Array;
  /** The first hard floor. The sites that can move are sorted by their means in it, at a viability of 1. */
  private readonly floor: number;
  private readonly bySize: Int32Array;
  private readonly sizes: Float64Array;

  /** The sites that `remember` has seen in use, and by site whether it is one. */
  private readonly visited: number[] = [];
  private readonly isVisited: Uint8Array;

  constructor(private readonly walk: Walk) {
    const { model, assignment, families } = walk.program;
    this.viability = assignment?.viability ?? [1];
    this.gradeOf = assignment?.grade ?? new Int32Array(model.columnCount);
    const places = new Map<number, number>();
    this.siteOf = this.gradeOf.map((grade, column) => {
      if (grade === NONE || !model.integer[column]) return NONE;
      const site = assignment?.site[column] ?? column;
      if (!places.has(site)) places.set(site, this.units.push(assignment ? NONE : column) - 1);
      return places.get(site) ?? NONE;
    });
    this.floor = families.findIndex(({ sense, slack }) => sense > 0 && slack === NONE);
    const size = new Float64Array(places.size);
    this.isVisited = new Uint8Array(places.size);
    this.counting = new Int32Array(places.size * this.viability.length).fill(NONE);
    this.siteOf.forEach((place, column) => {
      const counted = places.get(assignment?.site[column] ?? NONE);
      if (place === NONE && counted !== undefined) this.units[counted] = column;
      if (place === NONE) return;
      this.counting[place * this.viability.length + this.gradeOf[column]] = column;
      if (this.floor !== NONE) size[place] ||= walk.means[this.floor][column] / this.viability[this.gradeOf[column]];
    });
    const canMove = (units: number) => units !== NONE && model.lower[units] < model.upper[units];
    this.bySize = Int32Array.from(size.keys())
      .filter((site) => size[site] > 0 && canMove(this.units[site]))
      .sort((a, b) => size[a] - size[b]);
    this.sizes = Float64Array.from(this.bySize, (site) => size[site]);
  }

  /** Fills in `columns` with a plain move. False if it would pass a bound. */
  propose(random: () => number, gradesOnly: boolean): boolean {
    const hasGrades = this.viability.length > 1;
    return this.plain(random, hasGrades ? 0 : REGRADE, hasGrades && gradesOnly ? REGRADE : 1);
  }

  /** Adds the point's sites to those that later moves favour. */
  remember(): void {
    const { walk, visited, isVisited } = this;
    for (let k = 0; k < walk.placedCount; k++) {
      const site = this.siteOf[walk.placed[k]];
      if (!isVisited[site]) visited.push(site);
      isVisited[site] = 1;
    }
  }

  /** A site that the walk has used, or else `other`. */
  private revisit(random: () => number, other: number): number {
    const { visited } = this;
    return visited.length > 0 && random() < REVISITS ? visited[Math.floor(random() * visited.length)] : other;
  }

  /** As `propose`, but for a walk that knows no solution yet, or has a small plan. `margins` are the point's, by family. */
  seek(random: () => number, margins: Float64Array): boolean {
    if (this.bySize.length > 0 && random() < FITTED) return this.fitted(random, margins[this.floor]);
    const mayRegrade = random() * this.units.length < SITES_PER_UNIT * (this.walk.placedCount + 1);
    return mayRegrade ? this.propose(random, false) : this.plain(random, REGRADE, 1);
  }

  /** One of the kinds whose running shares lie between `first` and `last`. */
  private plain(random: () => number, first: number, last: number): boolean {
    const { walk, columns, siteOf, gradeOf, counting } = this;
    const { placed, placedCount, point } = walk;
    const { lower, upper } = walk.program.model;
    const gradeCount = this.viability.length;
    const turn = Math.floor(random() * (placedCount + 1));
    const out = turn < placedCount ? placed[turn] : NONE;
    const kind = first + (last - first) * random();
    const from = out === NONE ? NONE : siteOf[out];
    this.isFitted = false;
    columns.fill(NONE);
    columns[0] = out;
    if (kind < SWAP) {
      const other = placed[Math.floor(random() * placedCount)];
      if (out === NONE || siteOf[other] === from || gradeOf[other] === gradeOf[out]) return false;
      columns[1] = other;
      columns[2] = counting[from * gradeCount + gradeOf[other]];
      columns[3] = counting[siteOf[other] * gradeCount + gradeOf[out]];
      return point[columns[2]] < upper[columns[2]] && point[columns[3]] < upper[columns[3]];
    }
    const to =
      kind < REGRADE ? from : kind > MOVE ? NONE : this.revisit(random, Math.floor(random() * this.units.length));
    if (to !== from) {
      if (from !== NONE && !(point[this.units[from]] > lower[this.units[from]])) return false;
      if (to !== NONE && !(point[this.units[to]] < upper[this.units[to]])) return false;
    }
    const mayLeave = out === NONE || this.hasSupply(out, -1);
    if (to === NONE) return out !== NONE && mayLeave;
    const grade = out === NONE || kind < MOVE_AND_REGRADE ? Math.floor(random() * gradeCount) : gradeOf[out];
    columns[2] = counting[to * gradeCount + grade];
    if (columns[2] === out || !(point[columns[2]] < upper[columns[2]])) return false;
    return grade === gradeOf[out] || (mayLeave && this.hasSupply(columns[2], 1));
  }

  private fitted(random: () => number, margin: number): boolean {
    const { walk, columns, gradeOf, viability, bySize } = this;
    const means = walk.means[this.floor];
    const kind = random();
    const outs = kind < TWO_FOR_ONE ? 2 : 1;
    const ins = kind < TWO_FOR_TWO || (outs === 1 && kind < ONE_FOR_TWO) ? 2 : 1;
    if (walk.placedCount === 0) return false;
    this.isFitted = true;
    columns.fill(NONE);
    let wanted = -margin;
    for (let k = 0; k < outs; k++) {
      if (!this.include(k, walk.placed[Math.floor(random() * walk.placedCount)])) return false;
      wanted += means[columns[k]];
    }
    for (let k = 0; k < ins; k++) {
      const grade = this.gradeAfter(columns[k], random);
      const fit = countBelow(this.sizes, bySize.length, wanted / viability[grade]);
      const isLast = k === ins - 1;
      const place = Math.floor(isLast ? fit + NEAR_PLACES * (2 * random() - 1) : random() * fit);
      if (place < 0 || place >= bySize.length) return false;
      const site = isLast ? bySize[place] : this.revisit(random, bySize[place]);
      const column = this.counting[site * viability.length + grade];
      if (column === NONE || !this.include(2 + k, column)) return false;
      const isNew = columns[k] === NONE || grade !== gradeOf[columns[k]];
      // Two units of one grade may need more than is left of it.
      const isRepeated = k > 0 && viability.length > 1 && grade === gradeOf[columns[2]];
      if (isNew && (isRepeated || !this.hasSupply(column, 1))) return false;
      wanted -= means[column];
    }
    return ins >= outs || this.hasSupply(columns[1], -1);
  }

  /** The grade to try for a unit that replaces one of `column`, or none. As a rule it is that one's own. */
  private gradeAfter(column: number, random: () => number): number {
    const other = Math.floor(random() * this.viability.length);
    if (column === NONE) return other;
    if (random() >= NEW_GRADE || !this.hasSupply(column, -1)) return this.gradeOf[column];
    const beside = this.counting[this.siteOf[column] * this.viability.length + other];
    return beside !== NONE && this.hasSupply(beside, 1) ? other : this.gradeOf[column];
  }

  /** Puts a column at a place in the move. False if, with those before it, it would pass a bound or undo one of them. */
  private include(at: number, column: number): boolean {
    const { columns, siteOf } = this;
    const { point, program } = this.walk;
    const units = this.units[siteOf[column]];
    if (units === NONE) return false;
    columns[at] = column;
    let own = point[column];
    let held = point[units];
    for (let k = 0; k <= at; k++) {
      if (columns[k] === NONE || siteOf[columns[k]] !== siteOf[column]) continue;
      if (columns[k] === column && k < 2 && at >= 2) return false;
      held += k < 2 ? -1 : 1;
      if (columns[k] === column) own += k < 2 ? -1 : 1;
    }
    const { lower, upper } = program.model;
    return own >= lower[column] && own <= upper[column] && held >= lower[units] && held <= upper[units];
  }

  /** A grade's supply is never broken: with every resource in use, a walk that did would seldom find its way back. */
  private hasSupply(column: number, way: 1 | -1): boolean {
    return this.viability.length === 1 || this.walk.rules.room(column, way) > 0;
  }
}
