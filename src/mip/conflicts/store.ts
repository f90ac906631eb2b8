/**
 * The conflicts learnt so far, and what they imply at a node.
 *
 * A conflict lists conditions v ≥ bound on signed integer variables (see propagation/signed-rows.ts) that no wanted
 * solution meets all at once. So when all but one hold, the last must fail. Nothing follows while two conditions do not
 * hold, so each conflict watches just two, and is read only when one of them comes true (Moskewicz et al., 2001).
 * Backtracking makes no condition true, and so needs no work here.
 */
import { BY_CONFLICT, type Tightener } from "../propagation/bound-tightening.js";

export interface Conflict {
  /** The first two are the watched ones. */
  readonly variables: Int32Array;
  readonly bounds: Float64Array;
  /** It is forgotten once the number of conflicts learnt passes this. */
  keptUntil: number;
}

/** Every conflict slows propagation, so one is kept only while this many more are learnt, and this many for each use. */
const LIFE = 300;
const LIFE_PER_USE = 10;

export class ConflictStore {
  /** The number of conflicts learnt, and of times that one has tightened a bound or closed a node. */
  learnt = 0;
  uses = 0;
  /** After `propagate` fails: the conflict whose conditions all hold. */
  violated: Conflict | undefined = undefined;
  /** By place on the tightener's trail: the conflict behind a change whose reason is `BY_CONFLICT`. */
  readonly reasons: Conflict[] = [];
  private readonly watchers: (Conflict[] | undefined)[];
  /** A new conflict may already imply something where the search resumes, with no watched condition coming true. */
  private readonly fresh: Conflict[] = [];

  constructor(private readonly tightener: Tightener) {
    this.watchers = new Array(tightener.floor.length).fill(undefined);
  }

  /** The conditions that backtracking will undo first must come first. */
  add(variables: Int32Array, bounds: Float64Array): void {
    const conflict = { variables, bounds, keptUntil: ++this.learnt + LIFE };
    for (let k = 0; k < Math.min(2, variables.length); k++) this.watch(variables[k], conflict);
    this.fresh.push(conflict);
  }

  /** Follows the tightener's changes from place `from` on, and those that they lead to. False at a contradiction. */
  propagate(from: number): boolean {
    const { tightener, fresh } = this;
    const { floor } = tightener;
    while (fresh.length > 0) if (!this.enforce(fresh.pop() as Conflict)) return false;
    for (let at = from; at < tightener.length; at++) {
      const v = tightener.trailVariable[at];
      const watchers = this.watchers[v];
      if (watchers === undefined) continue;
      for (let k = watchers.length - 1; k >= 0; k--) {
        const conflict = watchers[k];
        const { variables, bounds } = conflict;
        const own = variables[0] === v ? 0 : 1;
        const other = variables.length === 1 ? own : 1 - own;
        const isOld = this.learnt > conflict.keptUntil;
        if (!isOld && (floor[v] < bounds[own] || -floor[variables[other] ^ 1] < bounds[other])) continue;
        if (isOld || this.moveWatch(conflict, own)) {
          watchers[k] = watchers[watchers.length - 1];
          watchers.pop();
        } else if (!this.enforce(conflict)) return false;
      }
    }
    return true;
  }

  private watch(v: number, conflict: Conflict): void {
    const watchers = this.watchers[v];
    if (watchers) watchers.push(conflict);
    else this.watchers[v] = [conflict];
  }

  /** In place of a watched condition that has come true, watches one that has not. False if there is none. */
  private moveWatch(conflict: Conflict, own: number): boolean {
    const { variables, bounds } = conflict;
    const { floor } = this.tightener;
    const v = variables[own];
    const bound = bounds[own];
    for (let k = 2; k < variables.length; k++) {
      if (floor[variables[k]] >= bounds[k]) continue;
      variables[own] = variables[k];
      bounds[own] = bounds[k];
      variables[k] = v;
      bounds[k] = bound;
      this.watch(variables[own], conflict);
      return true;
    }
    return false;
  }

  /** Makes the one open condition fail, if there is just one. False if there is none. */
  private enforce(conflict: Conflict): boolean {
    const { variables, bounds } = conflict;
    const { tightener } = this;
    const { floor } = tightener;
    let open = -1;
    for (let k = 0; k < variables.length; k++) {
      if (floor[variables[k]] >= bounds[k]) continue;
      if (open >= 0 || -floor[variables[k] ^ 1] < bounds[k]) return true;
      open = k;
    }
    conflict.keptUntil = Math.min(conflict.keptUntil + LIFE_PER_USE, this.learnt + LIFE);
    this.uses++;
    if (open < 0) {
      this.violated = conflict;
      return false;
    }
    this.reasons[tightener.length] = conflict;
    return tightener.raise(variables[open] ^ 1, 1 - bounds[open], BY_CONFLICT);
  }
}
