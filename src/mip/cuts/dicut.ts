/**
 * Dicut inequalities for fixed charges on a network (Van Roy and Wolsey, 1985; Ortega and Wolsey, 2003).
 *
 * An arc with a fixed charge has a switch y, and carries nothing while y = 0. The relaxation opens it only by flow ÷ M,
 * and so pays almost none of the charge. Take a set S of nodes with net demand d > 0. That much must enter S, and no arc
 * need bring more than α, the lesser of d and the demand that can be reached from its head without leaving S. So
 *
 *     Σ over the arcs into S of (the arc's flow, or α·y) ≥ d,
 *
 * whichever of the two is chosen for each arc. It is a flow cover of the sum of S's rows, with α in place of the big M.
 * On the path of periods in a lot-sizing model these are the (l, S) inequalities, which describe it completely.
 *
 * Each node with a demand starts a search for a violated set, which grows by the neighbour that lowers that sum most.
 */
import { LEAST_DEMAND, SUM_ROUNDING } from "../../base/tolerances.js";
import { isBinary, type LinearModel, Row } from "../../lp/model.js";
import type { CutSink, SearchContext, Separator } from "../plugins.js";
import type { Implications } from "./implications.js";
import { AT_BOUND } from "./knapsack.js";
import { type Arc, type FlowNode, flowNetworks, OUTSIDE } from "./network.js";
import { SparseSum } from "./sparse-sum.js";

/** The share of its demand by which a set must fall short. Weaker cuts cost more rounds than they save. */
const LEAST_SHORTFALL = 0.01;
/** Larger sets have long cuts, and are seldom violated. It must stay below 32, since members are marked by bits. */
const LARGEST_SET = 30;
/** Arcs that a round may read. The next round goes on from there. */
const MOST_WORK = 3e5;

export class Dicuts implements Separator {
  readonly name = "dicut";
  private readonly flows: Flows;
  private searches: SetSearch[] | undefined = undefined;

  constructor(
    private readonly model: LinearModel,
    private readonly implications: Implications,
  ) {
    this.flows = new Flows(model);
  }

  separate(search: SearchContext, cuts: CutSink): void {
    const { model, flows, implications } = this;
    implications.update(search);
    if (!flows.read(search.lp.values, implications)) return;
    this.searches ??= flowNetworks(model)
      .filter((nodes) => nodes.some(({ demand }) => demand > LEAST_DEMAND))
      .map((nodes) => new SetSearch(nodes, flows));
    for (const sets of this.searches) sets.separate(cuts);
  }
}

/** The relaxation's point as flows, and each column's switch. */
class Flows {
  point: Float64Array = new Float64Array(0);
  /** By column: the integer column that holds it at its lower bound while 0, or −1; and what each step of that allows. */
  readonly switchOf: Int32Array;
  readonly capacity: Float64Array;

  constructor(readonly model: LinearModel) {
    this.switchOf = new Int32Array(model.columnCount);
    this.capacity = new Float64Array(model.columnCount);
  }

  /** Of a column's switches, takes the one that is nearest to off. A binary is its own. False if no other has any. */
  read(point: Float64Array, { bounds }: Implications): boolean {
    const { switchOf, capacity } = this;
    const { lower } = this.model;
    this.point = point;
    capacity.fill(1);
    for (let j = 0; j < switchOf.length; j++) switchOf[j] = isBinary(this.model, j) ? j : -1;
    let found = false;
    for (const { variable, integer: y, constant, slope } of bounds) {
      const column = variable >> 1;
      if (!(variable & 1) || slope >= 0 || -constant > lower[column] || lower[y] !== 0) continue;
      const rival = switchOf[column];
      if (rival >= 0 && (point[y] - point[rival] || -slope - capacity[column]) >= 0) continue;
      switchOf[column] = y;
      capacity[column] = -slope;
      found = true;
    }
    return found;
  }

  on({ column, size }: Arc): number {
    return size * (this.point[column] - this.model.lower[column]);
  }

  /** The lesser of an arc's two terms, for α = `most`. */
  term(arc: Arc, most: number): number {
    const y = this.switchOf[arc.column];
    return y < 0 ? this.on(arc) : Math.min(this.on(arc), most * this.point[y]);
  }
}

/** The search for violated sets in one network. */
class SetSearch {
  /** The set, in the order of joining, and each node's place in it or −1. */
  private readonly members: number[] = [];
  private readonly place: Int32Array;
  private demand = 0;
  /** By place: the demand that can be reached from there, or while the set grows, an estimate of it. */
  private readonly reachable = new Float64Array(LARGEST_SET);
  /** By node: the arcs that bring it any flow. Only these add to the sum. */
  private carrying: Arc[][] = [];
  private readonly offered = new Set<string>();
  private readonly terms: SparseSum;
  private readonly cut: Row;
  private nextStart = 0;
  private work = 0;

  constructor(
    private readonly nodes: readonly FlowNode[],
    private readonly flows: Flows,
  ) {
    this.place = new Int32Array(nodes.length).fill(-1);
    this.terms = new SparseSum(flows.model.columnCount);
    this.cut = new Row(flows.model.columnCount);
  }

  separate(cuts: CutSink): void {
    const { nodes, flows } = this;
    this.carrying = nodes.map(({ entering }) => entering.filter((arc) => flows.on(arc) > AT_BOUND));
    this.offered.clear();
    this.work = 0;
    for (let tried = 0; tried < nodes.length && this.work < MOST_WORK; tried++) {
      this.nextStart = (this.nextStart + 1) % nodes.length;
      if (nodes[this.nextStart].demand > LEAST_DEMAND) this.grow(this.nextStart, cuts);
    }
  }

  private enters({ tail }: Arc): boolean {
    return tail === OUTSIDE || this.place[tail] < 0;
  }

  private grow(start: number, cuts: CutSink): void {
    const { nodes, flows, carrying, place, members, reachable } = this;
    const border: Arc[] = [];
    let gross = 0;
    this.demand = 0;
    for (let next = start; next >= 0 && members.length < LARGEST_SET; ) {
      const { demand } = nodes[next];
      this.demand += demand - SUM_ROUNDING * Math.abs(demand);
      gross += Math.max(0, demand);
      reachable[members.length] = gross;
      place[next] = members.push(next) - 1;
      for (const arc of carrying[next]) border.push(arc);
      let sum = 0;
      let bestDrop = -Infinity;
      let kept = 0;
      next = -1;
      for (const arc of border) {
        if (!this.enters(arc)) continue;
        border[kept++] = arc;
        const term = flows.term(arc, Math.min(this.demand, reachable[place[arc.head]]));
        sum += term;
        const drop = arc.tail === OUTSIDE ? -Infinity : term - this.broughtInWith(arc.tail);
        if (drop <= bestDrop) continue;
        bestDrop = drop;
        next = arc.tail;
      }
      border.length = kept;
      if (sum < (1 - LEAST_SHORTFALL) * this.demand) this.offer(cuts);
    }
    while (members.length > 0) place[members.pop() as number] = -1;
  }

  /** What a node's own arcs would add to the sum if it joined. Infinity if the set would then need nothing. */
  private broughtInWith(node: number): number {
    const demand = this.demand + this.nodes[node].demand;
    if (demand <= LEAST_DEMAND) return Infinity;
    let sum = 0;
    for (const arc of this.carrying[node]) if (this.enters(arc)) sum += this.flows.term(arc, demand);
    this.work += 1 + this.carrying[node].length;
    return sum;
  }

  /** Credits each demand to every member from which arcs within the set lead to it. */
  private findReachable(): void {
    const { nodes, members, place, reachable } = this;
    reachable.fill(0);
    for (const end of members) {
      if (nodes[end].demand <= 0) continue;
      const sources = [end];
      // One bit for each member marks those visited.
      let visited = 1 << place[end];
      for (const node of sources) {
        reachable[place[node]] += nodes[end].demand;
        this.work += nodes[node].entering.length;
        for (const arc of nodes[node].entering) {
          if (this.enters(arc) || visited & (1 << place[arc.tail])) continue;
          visited |= 1 << place[arc.tail];
          sources.push(arc.tail);
        }
      }
    }
  }

  private offer(cuts: CutSink): void {
    const { nodes, flows, place, members, terms, cut, demand } = this;
    const { lower, integer } = flows.model;
    const key = Int32Array.from(members).sort().join();
    if (this.offered.has(key)) return;
    this.offered.add(key);
    this.findReachable();
    terms.clear();
    let limit = demand;
    for (const node of members) {
      const most = Math.min(demand, this.reachable[place[node]]);
      for (const arc of nodes[node].entering) {
        if (!this.enters(arc)) continue;
        const y = flows.switchOf[arc.column];
        const tighter = y >= 0 && most < arc.size * flows.capacity[arc.column];
        if (tighter && most * flows.point[y] <= flows.on(arc) + AT_BOUND) terms.add(y, most);
        else {
          terms.add(arc.column, arc.size);
          limit += arc.size * lower[arc.column];
        }
      }
    }
    cut.reset(limit / demand, Infinity);
    for (let k = 0; k < terms.count; k++) {
      const column = terms.places[k];
      // One step of an integer column need count for no more than the whole demand.
      const most = integer[column] && lower[column] === 0 ? demand : Infinity;
      cut.push(column, Math.min(most, terms.values[column]) / demand);
    }
    cuts.offer(cut);
  }
}
