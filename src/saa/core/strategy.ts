/** The one list of the heuristics and cuts that the search of a core uses. */
import type { Run } from "../../base/run.js";
import type { Steps } from "../../base/steps.js";
import type { CutAudit } from "../../mip/cuts/pool.js";
import { CutRounds } from "../../mip/cuts/rounds.js";
import { Diving } from "../../mip/heuristics/diving.js";
import type { NodeTask, SearchContext } from "../../mip/plugins.js";
import { scenarioSeparators } from "../cuts/separators.js";
import type { Effort } from "../heuristics/effort.js";
import { ResourceMatching } from "../heuristics/resources.js";
import { RootRounding } from "../heuristics/rounding.js";
import { pivotWork } from "../model/work.js";
import type { Core } from "./core.js";
import type { CoreSearch } from "./search.js";

/** Plain data, so that a worker can set up the same search. */
export interface TaskSettings {
  /** Whether to make cuts at the root. */
  readonly cutting: boolean;
  /** Whether there is no incumbent yet, which diving then tries for. */
  readonly seeking: boolean;
}

/** A cut stays in the dense simplex and slows every pivot, so there are few, and all from the root. */
const CUTS = { rootRounds: 3, cutsPerRound: 8, treeInterval: Infinity };

export function coreTasks(
  core: Core,
  searcher: CoreSearch,
  run: Run,
  settings: TaskSettings,
  audit?: CutAudit,
): NodeTask[] {
  const { cutting, seeking } = settings;
  const { model, assignment } = core.program;
  const tasks: NodeTask[] = [];
  if (run.uses("rounding")) tasks.push(new RootRounding());
  if (cutting) tasks.push(new CutRounds(scenarioSeparators(searcher), { ...CUTS, audit }));
  if (seeking) tasks.push(new Diving(model, { rules: ["up", "fractional"], rootDives: 2, effort: 0 }));
  if (assignment && run.uses("local-search")) tasks.push(new ResourceMatching(core, searcher.arena));
  return tasks;
}

export function givingUpAfter(nodes: number): NodeTask {
  return {
    due: (search) => search.nodes > nodes,
    *run(search) {
      search.suspend();
      yield;
    },
  };
}

/** Counts a search's work, and gives `improve` its turns, even in the middle of a long relaxation. */
export class LocalSearchTurns implements NodeTask {
  /** What the effort has been told of already. */
  private pivots = 0;
  private separating = 0;

  /** `rootBound` is what the gap is measured from. */
  constructor(
    private readonly effort: Effort,
    private readonly rootBound: number,
    private readonly separated: () => number,
    readonly run: (search: SearchContext) => Steps<void>,
  ) {}

  due(search: SearchContext): boolean {
    const { effort, rootBound } = this;
    const separating = this.separated();
    effort.searched += (search.lp.pivots - this.pivots) * pivotWork(search.lp) + separating - this.separating;
    this.pivots = search.lp.pivots;
    this.separating = separating;
    return effort.allows((search.bestObjective - rootBound) / Math.abs(rootBound));
  }
}
