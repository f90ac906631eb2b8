/**
 * Every tolerance that bears on what a status means, each with its reason. docs/numerics.md says how they fit together.
 *
 * They are of two kinds. A *promise* is part of what a result means, such as how far an answer may pass a limit. A
 * *rounding allowance* bounds what floating-point arithmetic may have done to a sum, as a share of the sizes of its
 * terms. A constant that only steers a method, and cannot make a verdict false, stays beside that method.
 */

// Promises.

/** How far an answer may pass a limit or a bound, in the model's own units. Other solvers promise the same. */
export const FEASIBILITY = 1e-6;

/** How far from an integer a relaxation's value may lie before the search branches on it. Answers are rounded, then checked. */
export const INTEGRALITY = 1e-6;

/** The share of its limit by which an allocation may pass a row of a DTRAP problem, whose totals add up thousands of draws. */
export const ALLOCATION_SHARE = 1e-9;

/** "Meets a row" for a DTRAP problem: within 1e-6, or within 1e-9 of a limit above 1,000. */
export function rowTolerance(limit: number): number {
  return Math.max(FEASIBILITY, ALLOCATION_SHARE * Math.abs(limit));
}

/**
 * "Meets a row" for a general model. The integer variables' terms move to the right-hand side first, so a big M buys
 * no slack. The row is then met within 1e-6, or within the rounding error of the terms that remain, if that is larger.
 * `size` is the sum of their absolute values. A bound is a row with one term.
 */
export function sumTolerance(size: number): number {
  return Math.max(FEASIBILITY, SUM_ROUNDING * size);
}

/** How far an LP's optimum may lie above the bound that its prices prove, as a share of the objective. */
export const LP_GAP = 1e-7;

/** Where an objective's terms cancel, their rounding is forgiven too, up to this share of it. Beyond that it is in doubt. */
export const CANCELLED_GAP = 1e-6;

/** Up to this share, the default gap, such an LP is still called optimal, with a warning. */
export const LENIENT_GAP = 1e-4;

// Rounding allowances.

/** One unit in the last place: what one operation, or writing a decimal in binary, may change a number by, twice over. */
export const LAST_PLACE = Number.EPSILON;

/** What rounding may do to a sum of computed terms. It is about 45 units in the last place: errors partly cancel. */
export const SUM_ROUNDING = 1e-14;

/** Taken off a proved bound, as a share of its terms' sizes: a rounding each for the data, a product and two sums. */
export const PROOF_ROUNDING = 2 * LAST_PLACE;

/**
 * A reduced cost, or a row's change along a ray, counts as 0 within this share of its own terms. A certificate is then
 * exact for a model whose numbers differ from the user's in the twelfth digit at most. Prices that pivots have
 * updated are seldom better than this.
 */
export const CANCELLED_SHARE = 1e-11;

/** A reduced cost that counts as 0 is still charged, for a move of up to this many times its variable's size. */
export const REACH = 100;

// The simplex methods.

/** How far a basic variable may lie beyond a bound: a tenth of `FEASIBILITY`, which leaves room for rounding. */
export const PRIMAL_TOLERANCE = 1e-7;

/**
 * How far a reduced cost may have the wrong sign while pivots go on, which lets a ratio test choose a larger pivot.
 * A proof charges for whatever is left, and pivots on if that matters.
 */
export const DUAL_TOLERANCE = 1e-7;

/** A relaxation works on until its bound is within this share of its point's value: well inside what closes a node. */
export const TIGHT_BOUND = 2e-10;

/** A bound that misses its point's value by less than the cheapest variable costs over this distance is that value. */
export const NEGLIGIBLE_MOVE = 1e-9;

/** From this size on, a bound costs a sum more than half of its digits. Nothing rests on one unless it must. */
export const FAR_BOUND = 1e8;

/** The dense method scales no column, so a basic one may lie only this far beyond a bound: well below what a solution may. */
export const DENSE_BOUND_TOLERANCE = 1e-9;

/** The dense method's proof of infeasibility must hold with each row eased by this share of its tolerance. */
export const FARKAS_LENIENCY = 0.5;

/** The dense method's `DUAL_TOLERANCE`, as a share of the largest cost if that is below 1. */
export const DENSE_DUAL_TOLERANCE = 1e-9;

/** The noise in one of its reduced costs: so many of those tolerances, or this share of the largest cost. */
export const COST_NOISE_TOLERANCES = 10;
export const COST_NOISE_SHARE = 1e-13;

/** Its ray moves the nonbasic columns by 1, so a rate below this is rounding. */
export const DENSE_RAY_NOISE = 1e-9;

// Presolve and propagation.

/** What a few operations may do to a number's last digits, as a share of it. */
export const LAST_DIGITS = 1e-15;

/** An error in a row's limit below this is far enough inside `FEASIBILITY` to be left unaccounted. */
export const HARMLESS_ERROR = 1e-8;

/** Presolve drops a limit that no point can pass by more than this, and rounds to an integer from this near. */
export const NEGLIGIBLE_EXCESS = 1e-9;

/** Two rows or columns are parallel, and a quotient is whole, within this share: a few hundred last places. */
export const SAME_RATIO = 1e-13;

/** Presolve adds no cost to others that are this many times smaller, since their digits would be lost. */
export const WIDEST_COST_SUM = 1e8;

/** An implied bound is not used if its row's terms are this many times its own, since it has lost the digits that matter. */
export const MOST_CANCELLATION = 1e9;

/** A bound or a limit is rounded to an integer across this share of a unit at most. */
export const WIDEST_ROUNDING = 0.1;

/** A continuous bound is moved out by its rounding error if it is what is left of terms this many times its own. */
export const CANCELLING_TERMS = 30;

/** Keeps a value that should be exactly at a threshold on the safe side of it. */
export const THRESHOLD_MARGIN = 1e-9;

// The search and its cuts.

/** A bound this near a solution's value, as a share of it, differs only by the simplex's rounding, and proves it optimal. */
export const GAP_ROUNDING = 1e-9;

/** A value below this counts as this large in `GAP_ROUNDING`, since no share of 0 allows for any rounding. */
export const LEAST_OBJECTIVE = 1e-3;

/** With no gap allowed, a gain this large is sought however small a share it is, so that a huge cost hides no small one. */
export const VISIBLE_GAIN = 1e-4;

/** Where solutions' values are whole steps apart, the share of a step by which a computed bound may overshoot. */
export const STEP_SLACK = 1e-4;

/** What rounding may do to a reduced cost that many pivots have updated, as a share of the largest cost. */
export const REDUCED_COST_ROUNDING = 1e-12;

/** What rounding may do to a row's least activity, whose bounds were themselves deduced, as a share of its terms. */
export const ACTIVITY_ROUNDING = 1e-13;

/** What is left of a sum of rows' coefficients is noise below this share of what went into it. */
export const CANCELLATION = 1e-11;

/** No cut is made from a row whose coefficients span more than this, since its small ones would drown in that noise. */
export const WIDEST_CUT_SOURCE = 1e9;

/** Reading a decimal, presolve and scaling each round a cost by about a unit in the last place. */
export const COST_ROUNDING = 8 * LAST_PLACE;

/** A cover's least excess, and the margin by which lifting tells weights apart, as shares of the capacity. */
export const LEAST_COVER_EXCESS = 1e-8;
export const LIFTING_MARGIN = 1e-10;

/** An error this far below the simplex's tolerance, as a share of a cut's largest coefficient, needs no allowance. */
export const NEGLIGIBLE_CUT_ERROR = 1e-10;

/** A solution may miss a network's demand by a tolerance, so a smaller demand than this forces no fixed charge to be paid. */
export const LEAST_DEMAND = 1e-3;

// Sampled problems.

/** The search and the evaluator add a row's terms in different orders. Their sums differ by less than this share of the limit. */
const ORDER_ROUNDING = 1e-12;

/**
 * The least total that meets a floor of a DTRAP problem. The search is given this limit and holds solutions to it
 * exactly, so it means by "meets a row" what the evaluator does, and its bounds hold for every allocation that passes.
 */
export function easedFloor(limit: number): number {
  return limit === -Infinity ? limit : limit - rowTolerance(limit) + ORDER_ROUNDING * Math.max(1, Math.abs(limit));
}

/** Sums of probabilities this close count as equal, so that 50 scenarios of 1,000 fit an allowance of 5%. */
export const PROBABILITY_TOLERANCE = 1e-11;

/** The search's value of an allocation may differ from the evaluator's by this share before it is distrusted. */
export const VALUE_AGREEMENT = 1e-7;

/** When fixed columns move into a hard limit, it is eased by this share of them, which covers the rounding of that sum. */
export const MOVED_ROUNDING = 1e-13;

/** A row derived from a family's margins is eased by this share of its tolerance, which covers the rounding of those sums. */
export const DERIVED_ROW_SHARE = 0.1;

/** A lazy row is added when it misses by this share of its tolerance: twice what the simplex allows, so that it acts. */
export const VIOLATED_SHARE = 0.2;
