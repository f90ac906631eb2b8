/**
 * A tableau and a dual simplex step, for reading. The engine reports only which entries left and entered. The ratio
 * test shown beside them is worked out again from the traced tableau, so that a reader can follow it by hand.
 */
import { FEASIBILITY } from "../../base/tolerances.js";
import type { TableauEntry, TracedTableau } from "../../base/trace.js";
import { counted } from "../../report/format.js";
import type { EventOf } from "../trace/replay.js";
import type { Step } from "./steps.js";
import {
  apart,
  type Block,
  figure,
  level,
  limitsText,
  type Naming,
  some,
  type TableBlock,
  TIE,
  text,
  worth,
} from "./wording.js";

/** About what fits a terminal, and what a reader will look through. */
const MOST_COLUMNS = 16;
const MOST_ROWS = 14;
const MOST_CANDIDATES = 10;
/** The dense simplex's own: a smaller rate is no pivot, and a smaller miss no violation. */
const LEAST_RATE = 1e-9;
const TOLERANCE = 1e-9;

/** A nonbasic entry whose move off its limit would repair the leaving one. */
interface Candidate {
  readonly entry: TracedTableau["nonbasic"][number];
  /** How much of the violation one unit of its move repairs, and how much its whole range does. */
  readonly rate: number;
  readonly reach: number;
  /** What it adds to the objective for each unit repaired. */
  readonly ratio: number;
}

/** Positive below the lower limit, negative above the upper, and 0 within them. */
function shortfall({ value, lower, upper }: TableauEntry): number {
  const miss = Math.min(Math.max(value, lower ?? -Infinity), upper ?? Infinity) - value;
  return Math.abs(miss) > TOLERANCE ? miss : 0;
}

/** 1 at the lower limit, −1 at the upper, and 0 at an artificial bound or, for a free variable, at rest. */
function side({ value, lower, upper }: TableauEntry): number {
  const at = (limit: number | null) =>
    limit !== null && Math.abs(value - limit) <= FEASIBILITY * Math.max(1, Math.abs(limit));
  if (!at(lower) && !at(upper)) return 0;
  return value - (lower ?? -Infinity) <= (upper ?? Infinity) - value ? 1 : -1;
}

/** Cheapest first. */
export function candidatesFor(tableau: TracedTableau, leaving: string): Candidate[] {
  const { basic, nonbasic } = tableau;
  const row = basic.find(({ name }) => name === leaving);
  if (row === undefined) return [];
  const sense = row.value < (row.lower ?? -Infinity) ? 1 : -1;
  const candidates = nonbasic.flatMap((entry, column) => {
    const below = entry.value - (entry.lower ?? -Infinity);
    const above = (entry.upper ?? Infinity) - entry.value;
    const way = side(entry) || -farness(tableau, entry) || Math.sign(sense * row.rates[column]);
    const rate = sense * way * row.rates[column];
    if (entry.lower !== null && entry.lower === entry.upper) return [];
    if (rate <= LEAST_RATE) return [];
    return { entry, rate, reach: rate * (way > 0 ? above : below), ratio: Math.max(0, way * entry.reducedCost) / rate };
  });
  return candidates.sort((a, b) => a.ratio - b.ratio);
}

function nameOf({ name, row }: TableauEntry, naming: Naming): string {
  return row ? name : naming.variable(name);
}

type Move = EventOf<"pivot" | "proof">;

function moveOf({ events, trial }: Pick<Step, "events" | "trial">): Move | undefined {
  const last = events.at(-1);
  return !trial && (last?.type === "pivot" || last?.type === "proof") ? last : undefined;
}

/** The rows above the basic entries, and the columns before the rates. */
const MARGIN = 3;

/** 1 or −1 for a column that rests at an artificial bound, above or below its own, and otherwise 0. */
function farness({ artificialBound }: TracedTableau, entry: TableauEntry): number {
  if (artificialBound === undefined || side(entry) !== 0) return 0;
  return Math.sign(entry.value - (entry.lower ?? entry.upper ?? 0));
}

function multipleOfM(multiple: number): string {
  return `${figure(multiple).replace(/^(-?)1$/, "$1")}M`;
}

/** A value that moves with the columns at these rates, as a multiple of M where the artificial bound is part of it. */
function inTermsOfM(tableau: TracedTableau, value: number, rates: readonly number[]): string | undefined {
  const multiple = tableau.nonbasic.reduce((sum, entry, k) => sum + farness(tableau, entry) * rates[k], 0);
  if (Math.abs(multiple) <= LEAST_RATE) return undefined;
  // Taking away so large a number leaves its rounding errors behind.
  const rest = Number((value - multiple * (tableau.artificialBound ?? 0)).toFixed(4));
  const far = multipleOfM(multiple);
  return rest === 0 ? far : [far, rest < 0 ? "-" : "+", figure(Math.abs(rest))].join(TIE);
}

/** The value of a tableau's entry, if it depends on the artificial bound. */
export function artificialValue(tableau: TracedTableau, name: string, row = false): string | undefined {
  const named = (entry: TableauEntry) => entry.name === name && entry.row === row;
  const basic = tableau.basic.find(named);
  if (basic) return inTermsOfM(tableau, basic.value, basic.rates);
  const rates = tableau.nonbasic.map((entry) => Number(named(entry)));
  return inTermsOfM(tableau, tableau.nonbasic.find(named)?.value ?? 0, rates);
}

/** A tableau, cut down to the part that matters to the step if it is large, and what to say of it. */
export function tableauBlocks(
  step: Pick<Step, "events" | "trial">,
  tableau: TracedTableau,
  naming: Naming,
): [TableBlock, ...Block[]] {
  const { basic, nonbasic } = tableau;
  const move = moveOf(step);
  const entering = move?.type === "pivot" ? move.entering : undefined;
  const stop = move?.type === "pivot" ? move.ratio : 0;
  const ratios = new Map(move ? candidatesFor(tableau, move.leaving).map(({ entry, ratio }) => [entry, ratio]) : []);
  const columns = foremost(nonbasic, MOST_COLUMNS, (entry) =>
    entry.name === entering ? -1 : Math.abs(move ? (ratios.get(entry) ?? Number.MAX_VALUE) - stop : entry.reducedCost),
  );
  const shown = foremost(basic, MOST_ROWS, (entry) => (entry.name === move?.leaving ? -1 : Number(entry.row))).map(
    (index) => basic[index],
  );
  const across = (cell: (entry: TracedTableau["nonbasic"][number]) => string) => columns.map((k) => cell(nonbasic[k]));
  const place = (index: number) => (index < 0 ? -1 : MARGIN + index);
  const omitted = [
    columns.length < nonbasic.length && `${columns.length} of ${counted(nonbasic.length, "column")}`,
    shown.length < basic.length && `${shown.length} of ${counted(basic.length, "row")}`,
  ].filter((part) => part !== false);
  const unlimited = nonbasic.filter((entry) => farness(tableau, entry) !== 0).map((entry) => nameOf(entry, naming));
  const costs = nonbasic.map(({ reducedCost }) => naming.sign * reducedCost);
  const objective = inTermsOfM(tableau, naming.sign * tableau.objective, costs) ?? worth(tableau.objective, naming);
  const rows = [
    ["", "value", "limits", ...across((entry) => nameOf(entry, naming))],
    [
      "resting at",
      "",
      "",
      ...across((entry) => artificialValue(tableau, entry.name, entry.row) ?? figure(entry.value)),
    ],
    [naming.objective, objective, "", ...across(({ reducedCost }) => worth(reducedCost, naming))],
    ...shown.map((entry) => [
      nameOf(entry, naming),
      artificialValue(tableau, entry.name, entry.row) ?? level(entry.value),
      limitsText(entry),
      ...columns.map((column) => figure(entry.rates[column])),
    ]),
  ];
  const marks = {
    row: place(shown.findIndex(({ name }) => name === move?.leaving)),
    column: place(columns.findIndex((column) => nonbasic[column].name === entering)),
    objectiveRow: MARGIN - 1,
    violated: shown.flatMap((entry, index) => (shortfall(entry) === 0 ? [] : place(index))),
  };
  return [
    { kind: "table", rows, marks, align: "lrl".padEnd(rows[0].length, "r") },
    text(
      omitted.length > 0 && `Showing ${omitted.join(" and ")}.`,
      unlimited.length > 0 &&
        `M is an artificial bound, far out, that stands in for the one that ${some(unlimited)} ${unlimited.length > 1 ? "lack" : "lacks"}.`,
      marks.violated.length === 0 &&
        objective.includes("M") &&
        `No limit is broken, yet the ${naming.objective} still improves as M grows.`,
    ),
  ];
}

/** The places of the `most` items with the least rank, in their own order. */
function foremost<Item>(items: readonly Item[], most: number, rank: (item: Item) => number): number[] {
  const ranks = items.map(rank);
  const ranked = [...items.keys()].sort((a, b) => ranks[a] - ranks[b]);
  return ranked.slice(0, most).sort((a, b) => a - b);
}

/** Why that row left and that column entered, or why none could. */
export function explainMove(step: Step, move: Move, naming: Naming): Block[] {
  const { tableau } = step;
  const flips = step.events.filter((event) => event.type === "flip");
  const row = tableau?.basic.find(({ name }) => name === move.leaving);
  if (tableau === undefined || row === undefined) {
    const flipped = flips.length > 0 && `Flipped to the other bound: ${some(flips.map(({ variable }) => variable))}.`;
    return [briefly(move, flipped, naming)];
  }
  const candidates = candidatesFor(tableau, move.leaving);
  const entering = candidates.find(({ entry }) => move.type === "pivot" && entry.name === move.entering);
  const flipped = new Set(flips.map(({ variable }) => variable));
  const verdict = ({ entry, ratio }: Candidate) => {
    if (entry === entering?.entry) return "enters: it repairs the rest";
    if (flipped.has(entry.name)) return "flips: cheaper, but not enough";
    return entering && (ratio > entering.ratio + TOLERANCE ? "dearer" : "as cheap, but a worse pivot");
  };
  const last = Math.max(MOST_CANDIDATES, entering ? candidates.indexOf(entering) + 3 : 0);
  const shown = candidates.slice(0, last).slice(-MOST_CANDIDATES);
  const table: Block = {
    kind: "table",
    align: "lrrrrl",
    rows: [
      ["could repair it", "cost", "÷ rate", "= ratio", "repairs up to", ""],
      ...shown.map((candidate) => [
        nameOf(candidate.entry, naming),
        figure(Math.abs(candidate.entry.reducedCost)),
        figure(candidate.rate),
        figure(candidate.ratio),
        farness(tableau, candidate.entry) !== 0 && candidate.reach < Infinity
          ? multipleOfM(candidate.rate)
          : candidate.reach === Infinity
            ? "any"
            : figure(candidate.reach),
        verdict(candidate) ?? "",
      ]),
    ],
  };
  const reach = candidates.reduce((sum, candidate) => sum + candidate.reach, 0);
  const short = move.type === "proof" && move.outcome === "infeasible" && candidates.length > 0;
  return [
    text(...whyItLeaves(tableau, row, naming)),
    ...(candidates.length > 0 ? [table] : []),
    text(
      shown.length < candidates.length && `That is ${shown.length} of ${counted(candidates.length, "candidate")}.`,
      short &&
        !move.provisional &&
        reach < move.violation &&
        `Together they repair only ${apart(reach, move.violation).join(" of ")}.`,
      outcome(move, naming, entering && nameOf(entering.entry, naming)),
    ),
  ];
}

/** A move with no tableau to read it from. Figures from provisional bounds or costs would mislead, and are left out. */
function briefly(move: Move, flipped: string | false, naming: Naming): Block {
  if (move.type === "pivot" && move.violation === 0) {
    return text(
      flipped,
      `A primal pivot: ${move.entering} enters the basis, and moves until ${move.leaving} meets a limit and leaves.`,
    );
  }
  if (move.type === "pivot" && move.provisional === "bounds") {
    return text(
      `${move.leaving} leaves the basis and ${move.entering} enters, under artificial bounds that stand in for missing ones.`,
    );
  }
  const amount = move.provisional === "bounds" ? "" : ` by ${figure(move.violation)}`;
  return text(`${move.leaving} is outside its limits${amount}.`, flipped, outcome(move, naming));
}

function whyItLeaves(tableau: TracedTableau, row: TableauEntry, naming: Naming): (string | false)[] {
  const miss = shortfall(row);
  const others = tableau.basic.filter((entry) => entry !== row && shortfall(entry) !== 0);
  const [plain, limit] = apart(row.value, (miss > 0 ? row.lower : row.upper) ?? row.value);
  const value = artificialValue(tableau, row.name, row.row) ?? plain;
  return [
    `${nameOf(row, naming)} must leave the basis: it is ${value}, ${miss > 0 ? "below" : "above"} its limit of ${limit}.`,
    others.length === 0
      ? "Nothing else is out of limits."
      : `Of the ${others.length + 1} out of limits, steepest edge picks it: its miss is large for the scale of its row.`,
  ];
}

function outcome(move: Move, naming: Naming, entering?: string): string {
  if (move.type === "pivot") {
    if (move.provisional === "costs")
      return `${entering ?? move.entering} enters, under costs that are perturbed for now.`;
    const bound = move.provisional
      ? ""
      : `, and the bound on the ${naming.objective} is now ${worth(move.objective, naming)}`;
    return `${entering ?? move.entering} enters at the ratio ${figure(move.ratio)}${bound}.`;
  }
  return move.outcome === "infeasible"
    ? "No move can repair it, which proves that no point meets the rows and bounds."
    : "Even the cheapest repair takes the bound to the cutoff, so the simplex stops here.";
}
