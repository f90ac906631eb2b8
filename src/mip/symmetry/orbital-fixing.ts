/**
 * Orbital fixing (Margot, 2003; Ostrowski, Linderoth, Rossi and Smriglio, 2011). If an item has been tried in one empty
 * bin, there is no need to try it in another.
 *
 * Draw the tree with each branch x = 1 to the left of x = 0. Of a set of solutions that symmetries map onto each other,
 * only the leftmost need be kept. Take a symmetry that maps the binaries fixed to 1 at this node onto themselves, and
 * maps x to some z that is fixed to 0. A solution here with x = 1 has an image with z = 1 and all the node's ones. That
 * image is not in this node, so it left the node's path at a branch to 0, and lies further left. So x can be fixed to 0.
 * The symmetry must also keep the bounds of the other integer columns, so that the image follows their branchings too.
 *
 * Invariant: the leftmost image of every solution below the cutoff stays in the tree. All solutions must have their
 * images, so this is unsound where there are rows that the model does not list.
 */
import type { Steps } from "../../base/steps.js";
import { columnName, isBinary, type LinearModel } from "../../lp/model.js";
import type { NodeTask, Propagator, SearchContext } from "../plugins.js";
import { findSymmetries, type Symmetry } from "./detection.js";

/** As a task it finds the symmetries, once. Until then it fixes nothing, so a model that its root settles pays nothing. */
export class OrbitalFixing implements Propagator, NodeTask {
  private symmetries: Symmetry[] | undefined = undefined;
  private readonly binary: Uint8Array;

  constructor(private readonly model: LinearModel) {
    this.binary = model.integer.map((_, column) => Number(isBinary(model, column)));
  }

  due(): boolean {
    return this.symmetries === undefined;
  }

  *run({ run }: SearchContext): Steps<void> {
    this.symmetries = this.binary.includes(1) ? yield* findSymmetries(this.model, run.clock) : [];
  }

  propagate({ domain, run, inTask }: SearchContext): boolean {
    const { symmetries, binary } = this;
    // A task's trial branchings are no part of the tree, so they put no solution to the left of another.
    if (symmetries === undefined || inTask) return true;
    const { lower, upper } = domain;
    const before = domain.length;
    for (let s = 0; s < symmetries.length; s++) {
      const { from, to } = symmetries[s];
      let kept = true;
      for (let k = 0; kept && k < from.length; k++) {
        kept = lower[from[k]] === lower[to[k]] && (binary[from[k]] === 1 || upper[from[k]] === upper[to[k]]);
      }
      for (let k = 0; kept && k < from.length; k++) {
        if (upper[from[k]] !== upper[to[k]]) domain.tighten(upper[from[k]] === 0 ? to[k] : from[k], 0, 0);
      }
    }
    if (domain.length === before) return true;
    run.credit("symmetry", domain.length - before);
    run.tracer?.emit({
      type: "symmetry",
      variables: Array.from({ length: domain.length - before }, (_, k) =>
        columnName(this.model, domain.trailColumn[before + k]),
      ),
    });
    return true;
  }
}
