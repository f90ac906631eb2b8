/** The one list of the heuristics and cuts that a sampled program's search uses. */
import type { NodeTask } from "../mip/plugins.js";
import type { CoreSearch } from "./core.js";

export function coreTasks(_core: CoreSearch): NodeTask[] {
  return [];
}
