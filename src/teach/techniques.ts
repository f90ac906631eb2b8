/** A sentence on each technique that the search of a DTRAP problem or a narration can meet. */
import { TECHNIQUES, type Technique } from "../base/techniques.js";

const NOTES: Readonly<Partial<Record<Technique, string>>> = {
  cover: "Cover cuts count the sites that one row, such as the budget or a scenario, cannot do with or without.",
  "aggregate-cover": "Aggregate covers are cover cuts on a weighted sum of scenario rows.",
  "aggregate-rounding": "Aggregate rounding divides a weighted sum of scenario rows and rounds it.",
  cardinality: "Cardinality cuts limit how few or how many sites can meet a sum of scenario rows.",
  dominance: "Dominance drops a scenario that another is sure to be worse than.",
  "scenario-separation": "Scenario separation adds a scenario's row only once a point misses it.",
  quantile: "Quantile cuts say that the best share of the scenarios must meet a threshold on average.",
  indicator: "Indicators branch on which scenarios to miss, and a big M switches a missed scenario's row off.",
  mixing: "Mixing cuts tighten a scenario's big M by steps, as the scenarios most like it are met.",
  gomory: "Gomory cuts round a row of the tableau.",
  "rounding-cut": "Rounding cuts divide a row, or a sum of rows, and round it.",
  clique: "Clique cuts allow one of a set of choices that exclude each other.",
  "implied-bound": "Implied-bound cuts state how one choice limits another variable.",
  dicut: "Dicut inequalities make a set of nodes pay in full for the arcs that can bring in its demand.",
  conflict: "Conflict analysis learns which few bounds emptied a node, and never tries them together again.",
  symmetry: "Symmetry handling skips a choice when an interchangeable one has been tried or ruled out.",
  screening: "Screening draws no scenarios for a site that the prices rule out.",
  "first-order": "The first-order method weighs the scenarios in small steps, where too many bind for the simplex.",
  greedy: "The greedy method takes sites in order of errors for each case detected, for a first answer at once.",
  "reduced-cost-fixing": "Reduced-cost fixing holds a variable still if moving it would pass the cutoff.",
  restart: "A restart begins a round again on fewer variables, once a new answer allows it.",
  rounding: "Rounding turns a fractional point into an answer.",
  diving: "Diving fixes fractions one after another, in search of an answer.",
  neighbourhood: "Neighbourhood search solves again near the best answer.",
  "local-search": "Local search adds, drops and swaps sites in the best answer.",
};

export function noteOn(technique: string): string | undefined {
  return Object.hasOwn(NOTES, technique) ? NOTES[technique as Technique] : undefined;
}

const FOR_GENERAL_MODELS: readonly Technique[] = ["gomory", "clique", "implied-bound", "dicut", "conflict", "symmetry"];

/** Those that the solve of a DTRAP problem can use. */
export const SITE_TECHNIQUES = TECHNIQUES.filter((name) => name in NOTES && !FOR_GENERAL_MODELS.includes(name));
