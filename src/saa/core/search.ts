/** The one search, set up for a sampled program. */
import type { Run } from "../../base/run.js";
import type { Arena } from "../../kernels/arena.js";
import type { NodeTask } from "../../mip/plugins.js";
import type { SearchOptions } from "../../mip/search/node.js";
import { Search } from "../../mip/search/search.js";
import { indicatorPlugins } from "../chance/indicators.js";
import type { SampledProgram } from "../model/program.js";
import { ScenarioRows } from "../rows/separation.js";
import { ScenarioBranching } from "./branching.js";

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
    background?: NodeTask,
  ) {
    const { model } = program;
    this.mark = arena.used;
    this.rows = new ScenarioRows(program, arena, run);
    const lp = this.rows.relaxation();
    const brancher = new ScenarioBranching(program);
    const plugins = indicatorPlugins(program, this.rows, arena, lp, brancher) ?? {
      lazy: this.rows,
      propagators: [],
      brancher,
    };
    // Depth first: backtracking is nearly free, and the rounds' cutoffs do the work of best-bound order.
    const strategy = { ...plugins, tasks: tasks(this), background, plunge: Infinity };
    this.search = new Search(model, lp, strategy, run, options);
  }

  release(): void {
    this.search.lp.release();
    this.arena.rewind(this.mark);
  }
}
