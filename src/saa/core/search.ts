/** The one search, set up for a sampled program. */
import type { Run } from "../../base/run.js";
import type { Arena } from "../../kernels/arena.js";
import { createRelaxation } from "../../lp/create.js";
import type { NodeTask } from "../../mip/plugins.js";
import type { SearchOptions } from "../../mip/search/node.js";
import { Search } from "../../mip/search/search.js";
import { indicatorPlugins } from "../chance/indicators.js";
import type { SampledProgram } from "../model/program.js";
import { Restriction } from "../model/restriction.js";
import { ScenarioRows } from "../rows/separation.js";
import { ScenarioBranching } from "./branching.js";

/** With more rows of its own than this, as many resources bring, a program goes to the sparse simplex. */
export const MOST_DENSE_ROWS = 300;

export class CoreSearch {
  readonly search: Search;
  readonly rows: ScenarioRows;
  private readonly mark: number;

  /** `tasks` makes the heuristics and cuts. Nothing may be drawn into the arena until `release`. */
  constructor(
    readonly program: SampledProgram,
    readonly arena: Arena,
    run: Run,
    options: SearchOptions,
    tasks: (core: CoreSearch) => NodeTask[] = () => [],
  ) {
    const { model } = program;
    this.mark = arena.used;
    this.rows = new ScenarioRows(program, arena, run);
    const lp = createRelaxation(model, run, model.rowCount > MOST_DENSE_ROWS ? "sparse" : "dense");
    this.rows.addStandingRows(lp);
    const brancher = new ScenarioBranching(program);
    const plugins = indicatorPlugins(this, lp, brancher) ?? { lazy: this.rows, propagators: [], brancher };
    // Depth first: backtracking is nearly free, and the rounds' cutoffs do the work of best-bound order.
    const strategy = { ...plugins, tasks: tasks(this), plunge: Infinity };
    this.search = new Search(model, lp, strategy, run, options);
  }

  /** A heuristic's search of this program within tighter bounds. Its solutions come back here, credited to `source`. */
  part(lower: Float64Array, upper: Float64Array, source: "local-search" | "neighbourhood", nodeLimit = 0) {
    const { search, arena } = this;
    const restriction = new Restriction(this.program, lower, upper, arena);
    const onUpdate = () => {
      const { best, bestObjective } = core.search;
      if (best && bestObjective < search.bestObjective) search.offer(restriction.expand(best), source);
    };
    const core = new CoreSearch(restriction.program, arena, search.run, { nested: true, nodeLimit, onUpdate });
    core.search.bestObjective = search.bestObjective;
    core.search.beat(search.bestObjective);
    return { core, restriction };
  }

  release(): void {
    this.search.lp.release();
    this.arena.rewind(this.mark);
  }
}
