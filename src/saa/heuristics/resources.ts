/**
 * Matching resources at a node. Once the units are integral, the relaxation's levels can nearly always be matched
 * closely by real resources, but branching is a slow way to find out how. So round the relaxation's assignment, and
 * anneal over swaps of grades, which keep every site's units.
 */
import { alea } from "../../base/random.js";
import type { Steps } from "../../base/steps.js";
import type { Arena } from "../../kernels/arena.js";
import type { NodeTask, SearchContext } from "../../mip/plugins.js";
import type { Core } from "../core/core.js";
import { countsHeads } from "../model/program.js";
import { Exchange } from "./exchange.js";
import { Walk } from "./walk.js";

const SWAPS_PER_RESOURCE = 200;
/** Temperatures, as shares of the objective: from a third of the default gap down to where nothing more moves. */
const HOT = 3e-5;
const COLD = 3e-7;
/** Each try waits this many times as many nodes as the last, so a long search spends ever less on them. */
const PATIENCE = 1.5;

export class ResourceMatching implements NodeTask {
  private readonly walk: Walk;
  private readonly exchange: Exchange;
  private readonly random = alea("resources");
  private nextNode = 0;
  private wait = 2;

  constructor({ program, guide }: Core, arena: Arena) {
    this.walk = new Walk(program, arena);
    this.exchange = new Exchange(
      this.walk,
      program.families.map(({ name }) => guide.prices[name] ?? 0),
    );
  }

  due({ nodes, fractional, fractionalCount }: SearchContext): boolean {
    if (nodes < this.nextNode) return false;
    for (let k = 0; k < fractionalCount; k++) if (countsHeads(this.walk.program, fractional[k])) return false;
    return true;
  }

  *run(search: SearchContext): Steps<void> {
    const { walk, exchange } = this;
    this.nextNode = search.nodes + this.wait;
    this.wait *= PATIENCE;
    exchange.startNear(search.lp.values);
    walk.measure();
    const scale = Math.abs(search.lp.objective) || 1;
    const cooling = {
      moves: SWAPS_PER_RESOURCE * walk.placedCount,
      hot: HOT * scale,
      cold: COLD * scale,
      gradesOnly: true,
    };
    yield* exchange.cool(cooling, this.random, search, search.run.clock);
  }
}
