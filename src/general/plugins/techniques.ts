/** A user's plug-ins as techniques of the search: the same `NodeTask`, `Brancher` and `LazyRows` that its own are. */
import type { Steps } from "../../base/steps.js";
import type { Brancher, Extension, NodeTask, SearchContext } from "../../mip/plugins.js";
import { relaxInSlices } from "../../mip/search/relax.js";
import type { Caller } from "./caller.js";
import type { Plugin } from "./plugin.js";
import { creditName, type PluginRows } from "./rows.js";

/** A plug-in is asked for cuts until it has none, but no more often than this at one node: it may never run out. */
const ROOT_ROUNDS = 100;
const TREE_ROUNDS = 10;

/** The user's techniques go before the built-in ones, so that they see each node's point as the relaxation left it. */
export function pluginExtension(caller: Caller, rows: PluginRows): Extension {
  return (strategy) => {
    const branching = caller.having("branch").length > 0 && new PluginBranching(caller, strategy.brancher);
    const builtIn = branching ? strategy.tasks.map((task) => branching.unlessSuperfluous(task)) : strategy.tasks;
    const cuts = caller.having("cuts").map((plugin) => cutsOf(plugin, rows));
    const heuristics = caller.having("heuristic").map((plugin) => heuristicOf(plugin, caller));
    return {
      ...strategy,
      lazy: rows,
      tasks: [...cuts, ...heuristics, ...builtIn],
      brancher: branching || strategy.brancher,
    };
  };
}

function cutsOf(plugin: Plugin, rows: PluginRows): NodeTask {
  return {
    due: () => true,
    *run(search: SearchContext): Steps<void> {
      const { lp, run, depth } = search;
      for (let round = 0; round < (depth === 0 ? ROOT_ROUNDS : TREE_ROUNDS); round++) {
        const before = lp.objective;
        if (rows.cut(plugin, search) === 0 || (yield* relaxInSlices(search)) !== "optimal") return;
        if (depth === 0) run.credit(creditName(plugin), 0, Math.max(0, lp.objective - before));
        if (search.fractionalCount === 0) return;
      }
    },
  };
}

function heuristicOf(plugin: Plugin, caller: Caller): NodeTask {
  return {
    due: () => true,
    *run(search: SearchContext): Steps<void> {
      const solution = caller.solution(plugin, caller.pointOf(search));
      if (solution) search.offer(solution, creditName(plugin));
      if (search.run.clock.due()) yield;
    },
  };
}

/** Takes the first fractional variable that a plug-in names, and otherwise leaves the choice to the built-in rule. */
class PluginBranching implements Brancher {
  source: string | undefined = undefined;
  readonly chooseIntegral: Brancher["chooseIntegral"];
  readonly upFirst: Brancher["upFirst"];
  private declined = false;

  constructor(
    private readonly caller: Caller,
    private readonly builtIn: Brancher,
  ) {
    this.chooseIntegral = builtIn.chooseIntegral?.bind(builtIn);
    this.upFirst = builtIn.upFirst?.bind(builtIn);
  }

  choose(search: SearchContext): number {
    const point = this.caller.pointOf(search);
    const fractional = search.fractional.subarray(0, search.fractionalCount);
    for (const plugin of this.caller.having("branch")) {
      const column = this.caller.column(plugin, point);
      if (column === undefined || !fractional.includes(column)) continue;
      this.source = plugin.name;
      search.run.credit(creditName(plugin), 1);
      return column;
    }
    this.source = undefined;
    this.declined = true;
    return this.builtIn.choose(search);
  }

  /** The built-in rule prepares its choice by strong branching, which is wasted until the plug-ins leave one to it. */
  unlessSuperfluous(task: NodeTask): NodeTask {
    if ((task as unknown) !== this.builtIn) return task;
    return { due: (search) => this.declined && task.due(search), run: (search) => task.run(search) };
  }
}
