/** What the page's frame and its script agree on. */
import type { Problem } from "../../dtrap/problem.js";

export const TABS = { sites: "Monitoring", model: "LP and MILP", plan: "Your table" } as const;
export type Tab = keyof typeof TABS;

/** What a page opens on: a problem, or the text of a model. */
export interface Given {
  readonly problem?: Problem;
  readonly model?: string;
}
