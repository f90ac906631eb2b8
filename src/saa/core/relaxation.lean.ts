/**
 * Stands in for relaxation.ts in a browser bundle, by the `browser` field of package.json. The sparse simplex would
 * add a quarter to a bundle of `solve`, and the dense one finds the same optimum.
 */
import { DenseSimplex } from "../../lp/dense/simplex.js";
import type * as full from "./relaxation.js";

export const sampledRelaxation: typeof full.sampledRelaxation = (model, run) => new DenseSimplex(model, run);
