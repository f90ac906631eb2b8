/** The one search, set up for a sampled program. */
import type { Run } from "../base/run.js";
import type { Arena } from "../kernels/arena.js";
import { createRelaxation } from "../lp/create.js";
import type { SearchOptions } from "../mip/node.js";
import type { NodeTask } from "../mip/plugins.js";
import { Search } from "../mip/search.js";
import { ScenarioBranching } from "./branching.js";
import type { SampledProgram } from "./program.js";
import { ScenarioRows } from "./scenario-rows.js";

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
    this.mark = arena.used;
    this.rows = new ScenarioRows(program, arena, run);
    const lp = createRelaxation(program.model, run);
    this.rows.addStandingRows(lp);
    const brancher = new ScenarioBranching(program);
    const strategy = {
      lazy: this.rows,
      propagators: [],
      tasks: tasks(this),
      brancher,
      plunge: Number(process.env.PL ?? Infinity),
    };
    this.search = new Search(program.model, lp, strategy, run, options);
  }

  release(): void {
    this.search.lp.release();
    this.arena.rewind(this.mark);
  }
}
