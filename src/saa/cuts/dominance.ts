/**
 * Scenario dominance. If scenario ω's margin is at least scenario ω′'s at every point of the box, or is never negative,
 * then ω's row holds whenever ω′'s does, and ω can go. Among thousands of columns that never happens; in a small core,
 * where the fixed columns have made some scenarios easy, it is common. The scenarios that stay are copied into shorter
 * vectors, so every later scan is shorter.
 *
 * Invariant: a scenario goes only if it is dominated in every family by one that stays. That needs the worst scenario to
 * decide, so nothing is dropped under an expected shortfall or a chance constraint.
 */
import { type Arena, padded } from "../../kernels/arena.js";
import { type Family, NONE, type SampledProgram } from "../model/program.js";
import { Margins } from "../rows/margins.js";

/** How many of each family's hardest scenarios the others are compared with. */
const REFERENCES = 4;
/** The copy must save at least this share. */
const WORTHWHILE = 0.1;

/** `point` is any point of the box, at which the hardest scenarios are picked. The copies last until the arena is rewound. */
export function withoutDominated(program: SampledProgram, point: Float64Array, arena: Arena): SampledProgram {
  const { families, probability } = program;
  if (families.length === 0 || families.some(({ kind }) => kind !== "every")) return program;
  const stays = new Uint8Array(probability.length);
  for (const family of families) {
    const references: number[] = [];
    for (const scenario of hardestFirst(program, family, point, arena)) {
      const covers = (other: number) => leastLead(program, family, scenario, other, arena) >= 0;
      if (references.length > 0 && (covers(NONE) || references.some(covers))) continue;
      stays[scenario] = 1;
      if (references.length < REFERENCES) references.push(scenario);
    }
  }
  const kept = [...stays.keys()].filter((scenario) => stays[scenario]);
  if (kept.length > (1 - WORTHWHILE) * stays.length) return program;
  const length = padded(kept.length);
  const vector = program.vector.map((from) => {
    if (from === NONE) return NONE;
    const to = arena.allocate(length);
    for (let lane = 0; lane < length; lane++)
      arena.f64[to + lane] = arena.f64[from + kept[Math.min(lane, kept.length - 1)]];
    return to;
  });
  return {
    ...program,
    vector,
    families: families.map((family) => ({
      ...family,
      limit: Float64Array.from(kept, (scenario) => family.limit[scenario]),
    })),
    probability: new Float64Array(kept.length).fill(1 / kept.length),
    scenarioNumber: Int32Array.from(kept, (scenario) => program.scenarioNumber[scenario]),
  };
}

function hardestFirst(program: SampledProgram, family: Family, point: Float64Array, arena: Arena): number[] {
  const mark = arena.used;
  const margins = new Margins(program, family, arena);
  margins.compute(point, Infinity);
  const values = arena.f64.slice(margins.varying, margins.varying + family.limit.length);
  arena.rewind(mark);
  return [...values.keys()].sort((a, b) => values[a] - values[b]);
}

/** The least, over the box, of a scenario's margin less another's, or less nothing if that is `NONE`. */
function leastLead(program: SampledProgram, family: Family, scenario: number, other: number, { f64 }: Arena): number {
  const { vector } = program;
  const { lower, upper } = program.model;
  const { base, slope, limit } = family;
  let lead = (other === NONE ? 0 : limit[other]) - limit[scenario];
  for (let column = 0; column < vector.length; column++) {
    let rate = other === NONE ? base[column] : 0;
    if (slope[column] !== 0)
      rate += slope[column] * (f64[vector[column] + scenario] - (other === NONE ? 0 : f64[vector[column] + other]));
    lead += rate * (rate > 0 ? lower[column] : upper[column]);
  }
  return lead;
}
