/** Problems of hundreds of sites, where screening, sifting and cores act, held to the general solver on every scenario row. */
import { shape } from "../../bench/shapes.js";

/** Neither solver need finish: each one's bound must still hold for the other's answer. */
const LIMITS = { gap: 1e-5, nodeLimit: 400 };

/** What contradicts the general solver, on the seed's shape. `library` is the source or the build. */
export function checkShape(library, seed, features = {}) {
  const sizes = { sites: 310 + (seed % 7) * 30, scenarios: 4 + (seed % 9) };
  // The equivalent has a column for each resource at each site, so there must be few.
  const resources =
    seed % 6 === 5 ? { resources: "grades", units: 1, aim: 0.01, people: "whole crews" } : { resources: "none" };
  const { problem, label } = shape(seed, { ...sizes, ...resources, ...features });
  const own = library.solve(problem, { ...LIMITS, diagnose: false });
  const model = library.readLp([...library.writeLp(library.deterministicEquivalent(problem))].join(""));
  const general = library.solveModel(model, { ...LIMITS, nodeLimit: 20 });
  const beats = (a, b) => a.objective !== null && b.bound !== null && a.objective < b.bound - 1e-6 * Math.abs(b.bound);
  const denies = (a, b) => a.status === "infeasible" && b.objective !== null;
  const faults = [
    beats(general, own) && `the bound ${own.bound} cuts off ${general.objective}`,
    beats(own, general) && `${own.objective} beats the general solver's bound ${general.bound}`,
    (denies(own, general) || denies(general, own)) && `${own.status}, but the general solver says ${general.status}`,
    own.status === "unknown" && own.statistics.stoppedBy === null && own.reason,
  ];
  return { label, own, general, faults: faults.filter(Boolean) };
}
