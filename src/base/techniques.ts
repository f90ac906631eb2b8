/** Every technique that can be switched off, by the name that options and statistics use. None changes an optimum. */

/** Cut families. */
export const CUT_FAMILIES = [
  "cover",
  "aggregate-cover",
  "aggregate-rounding",
  "cardinality",
  "dominance",
  "scenario-separation",
  "quantile",
  "indicator",
  "mixing",
  "gomory",
  "rounding-cut",
  "clique",
  "implied-bound",
  "dicut",
] as const;

export const TECHNIQUES = [
  ...CUT_FAMILIES,
  "screening",
  "first-order",
  "reduced-cost-fixing",
  "presolve",
  "propagation",
  "conflict",
  "symmetry",
  "strong-branching",
  "restart",
  "greedy",
  "rounding",
  "diving",
  "feasibility",
  "neighbourhood",
  "local-search",
] as const;

export type Technique = (typeof TECHNIQUES)[number];
