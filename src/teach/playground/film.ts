/** A finished solve as the playground shows it: a frame for each step, and the search tree through time. */
import type { CloseReason } from "../../base/trace.js";
import type { Content } from "../../report/html/markup.js";

export const PANELS = ["plot", "tree", "bounds", "tableau", "scenarios"] as const;
type Panel = (typeof PANELS)[number];

export type NodeState = "open" | "waiting" | "branched" | CloseReason;

export interface FilmNode {
  /** Its branching, for the tree, and its whole title. */
  readonly label: string;
  readonly title: string;
  readonly parent: FilmNode | undefined;
  /** The lower branch first. */
  readonly children: FilmNode[];
  /** How it stands from each step on. The first is the step at which it opens. */
  readonly history: { readonly step: number; readonly state: NodeState; readonly detail: string }[];
}

export interface Film {
  readonly length: number;
  readonly roots: readonly FilmNode[];
  /** The panels that it draws besides the tree, each at a step and for a width in pixels. */
  readonly views: Partial<Record<Panel, (step: number, width: number) => Content>>;
  caption(step: number): Content;
  nodeAt(step: number): FilmNode | undefined;
}

export function nodesOf(roots: readonly FilmNode[]): FilmNode[] {
  const nodes = [...roots];
  for (const { children } of nodes) nodes.push(...children);
  return nodes;
}
