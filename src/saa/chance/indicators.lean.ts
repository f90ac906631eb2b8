/**
 * Stands in for indicators.ts in a browser bundle, by the `browser` field of package.json, to keep it small. Quantile rows
 * alone find the same optimum.
 */
import type * as full from "./indicators.js";

export const withIndicators: typeof full.withIndicators = (core) => core;
export const indicatorPlugins: typeof full.indicatorPlugins = () => undefined;
