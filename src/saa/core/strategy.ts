/** The one list of the heuristics and cuts that a sampled program's search uses. */
import type { Run } from "../../base/run.js";
import type { CutAudit } from "../../mip/cuts/pool.js";
import { CutRounds } from "../../mip/cuts/rounds.js";
import { Diving } from "../../mip/heuristics/diving.js";
import type { NodeTask } from "../../mip/plugins.js";
import { scenarioSeparators } from "../cuts/separators.js";
import type { Effort } from "../heuristics/effort.js";
import { Improvement } from "../heuristics/improve.js";
import { ResourceSwaps } from "../heuristics/resources.js";
import { RootRounding } from "../heuristics/rounding.js";
import type { Guide } from "../root/guide.js";
import type { CoreSearch } from "./search.js";

/** Plain data, so that a worker can set up the same search. */
export interface TaskSettings {
  readonly guide: Guide;
  /** Whether to make cuts at the root. */
  readonly cutting: boolean;
  /** Whether any solution is still to be found, which rounding and diving then try for. */
  readonly unanswered: boolean;
}

const CUTS = { rootRounds: 3, cutsPerRound: 8, treeInterval: Infinity };

export function coreTasks(
  core: CoreSearch,
  run: Run,
  settings: TaskSettings,
  effort: Effort,
  audit?: CutAudit,
): NodeTask[] {
  const { guide, cutting, unanswered } = settings;
  const { model, priority } = core.program;
  const tasks: NodeTask[] = [];
  if (unanswered && run.uses("rounding")) tasks.push(new RootRounding());
  if (cutting) tasks.push(new CutRounds(scenarioSeparators(core), { ...CUTS, audit }));
  if (unanswered && effort.searched > 0)
    tasks.push(new Diving(model, { rules: ["up", "fractional"], rootDives: 2, effort: 0 }));
  if (priority.includes(1) && run.uses("local-search")) tasks.push(new ResourceSwaps(core, guide));
  tasks.push(new Improvement(core, guide, effort));
  return tasks;
}
