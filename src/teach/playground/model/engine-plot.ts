/** The real engine's steps on a model with two variables, as scenes of its picture. */
import type { TracedLimits, TracedValues } from "../../../base/trace.js";
import type { NamedModel } from "../../../lp/model.js";
import { pointAt, type Step } from "../../explain/steps.js";
import { figure } from "../../explain/wording.js";
import type { TreeNode } from "../../trace/replay.js";
import type { Scene } from "../views/plot.js";
import { boundStrip, type Spot, type Strip } from "../views/polygon.js";

export function engineScenes({ columnNames, lower, upper }: NamedModel, steps: readonly Step[]): Scene[] {
  const pairOf = (values: TracedValues): Spot => columnNames.map((name) => new Map(values).get(name) ?? 0);
  const limitsOf = (limits: TracedLimits) => [limits.lower ?? -Infinity, limits.upper ?? Infinity] as const;
  const branchesOf = (node: TreeNode | undefined): Strip[] =>
    node?.opening.variable
      ? [...branchesOf(node.parent), boundStrip(columnNames.indexOf(node.opening.variable), ...limitsOf(node.opening))]
      : [];
  let cuts: Scene["cuts"] = [];
  let path: Spot[] = [];
  let incumbent: Spot | undefined;
  return steps.map((step): Scene => {
    const { round, tableau } = step;
    const event = step.events.at(0);
    // Once presolve has taken a variable out, the search is no longer in this plane.
    const inPlane = round === undefined || round.free.length === 2;
    const final = event?.type === "answer" && event.source === "postsolve";
    let spot: Spot | undefined;
    if (event?.type === "answer" && (inPlane || final)) incumbent = pairOf(event.values);
    if (final) spot = incumbent;
    else if (event?.type === "relaxed" && inPlane) spot = pairOf(event.values);
    else if (round === undefined && tableau && tableau.artificialBound === undefined) {
      // A tableau leaves out a fixed variable.
      spot = pairOf(pointAt(step).values).map((value, j) => (lower[j] === upper[j] ? lower[j] : value));
    }
    if (event?.type === "node" || (final && round)) path = [];
    if (spot && `${spot}` !== `${path.at(-1)}`) path = [...path, spot];
    if (event?.type === "cut" && inPlane) {
      const [least, most] = limitsOf(event.row);
      cuts = [...cuts, { name: event.row.name, normal: pairOf(event.row.terms), lower: least, upper: most }];
    }
    const label =
      path.at(-1) &&
      `(${path
        .at(-1)
        ?.map((value) => figure(value))
        .join(", ")})`;
    const floor = event?.type === "branch" && inPlane ? Math.floor(event.value) : undefined;
    return {
      title: label ? `At ${label}` : "The solve has no point in this picture now",
      ...{ path, label, cuts, waiting: [], incumbent: round && incumbent },
      branches: inPlane ? branchesOf(step.node) : [],
      split:
        floor === undefined || event?.type !== "branch"
          ? undefined
          : boundStrip(columnNames.indexOf(event.variable), floor, floor + 1),
    };
  });
}
