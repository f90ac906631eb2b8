/**
 * Small changes to the working costs and bounds, all taken back before an optimum is reported.
 *
 * Where many reduced costs are 0, dual steps have length 0 and the method can stall or cycle. *Perturbing* moves each
 * cost by a different small amount in its safe direction, which breaks the ties. *Shifting* moves one cost just far
 * enough to cancel a reduced cost of the wrong sign. The primal method does both to bounds.
 */
import { AT_LOWER, AT_UPPER, type Basis, FREE } from "../basis/basis.js";

/** A few times the tolerances: large enough to break ties, and small enough to need few pivots to undo. */
const COST_PERTURBATION = 5e-7;
const BOUND_PERTURBATION = 5e-7;

/** A number in [1, 2) that looks random but depends only on its arguments. */
function jitter(variable: number, salt: number): number {
  let bits = Math.imul(variable + 1, -0x61c8864f) ^ Math.imul(salt + 1, -0x7a143595);
  bits = Math.imul(bits ^ (bits >>> 15), 0x2c1b3c6d);
  bits = Math.imul(bits ^ (bits >>> 12), 0x297a2d39);
  return 1 + (bits >>> 8) / 2 ** 24;
}

export function shiftCost(basis: Basis, variable: number, amount: number): void {
  basis.cost[variable] += amount;
  basis.reducedCost[variable] += amount;
  basis.objective += amount * basis.value[variable];
  basis.costsBent = true;
}

/** Only nonbasic costs change, so the prices stay as they are. @compiled */
export function perturbCosts(basis: Basis, strength: number): void {
  const { state, program, pivots } = basis;
  for (let variable = 0; variable < program.variableCount; variable++) {
    const direction = state[variable];
    if (direction !== AT_LOWER && direction !== AT_UPPER) continue;
    const size = strength * COST_PERTURBATION * (1 + Math.abs(program.cost[variable]));
    shiftCost(basis, variable, direction * size * jitter(variable, pivots));
  }
}

/** Makes the basis dual feasible by shifting every reduced cost that has the wrong sign. @compiled */
export function shiftWrongCosts(basis: Basis): void {
  const { state, reducedCost, program, pivots } = basis;
  const { dualTolerance, variableCount } = program;
  for (let variable = 0; variable < variableCount; variable++) {
    if (basis.attraction(variable) <= dualTolerance[variable]) continue;
    const margin = state[variable] === FREE ? 0 : state[variable] * dualTolerance[variable] * jitter(variable, pivots);
    shiftCost(basis, variable, margin - reducedCost[variable]);
  }
}

/** Widens the bounds of basic variables: to hold their values, and by a perturbation of the given strength. */
export function widenBounds(basis: Basis, strength: number): void {
  const { basic, basicValue, lower, upper, program, pivots } = basis;
  for (let position = 0; position < basis.basicCount; position++) {
    const variable = basic[position];
    const value = basicValue[position];
    const tolerance = program.primalTolerance[variable];
    const margin = strength * BOUND_PERTURBATION * jitter(variable, pivots);
    const reach = strength === 0 ? -tolerance : margin;
    if (value - lower[variable] < reach) lower[variable] = value - margin - tolerance;
    else if (upper[variable] - value < reach) upper[variable] = value + margin + tolerance;
    else continue;
    basis.boundsBent = true;
  }
}
