/** Reads a trace file, checking every field of every line. Fields that a later release adds are passed through. */
import { InputError } from "../../base/errors.js";
import { DETAILS, type TraceEvent } from "../../base/trace.js";
import { isObject, readNumber, wrong } from "../../base/values.js";
import { parseJson } from "../../formats/json.js";
import { type Input, type ReadOptions, textOf } from "../../formats/text.js";
import { TRACE_FORMAT, TRACE_VERSION, type Trace, type TraceHeader, type TraceSummary } from "./format.js";
import { Replay } from "./replay.js";

/** Throws unless the value has the shape. */
type Shape = (value: unknown, field: string) => void;

function shape(wanted: string, holds: (value: unknown) => boolean): Shape {
  return (value, field) => {
    if (!holds(value)) throw wrong(value, wanted, { field });
  };
}

function oneOf(...choices: readonly unknown[]): Shape {
  return shape(choices.map((choice) => JSON.stringify(choice)).join(" or "), (value) => choices.includes(value));
}

function unless(absent: null | undefined, present: Shape): Shape {
  return (value, field) => value !== absent && present(value, field);
}

function listOf(item: Shape): Shape {
  return (value, field) => {
    if (!Array.isArray(value)) throw wrong(value, "a list", { field });
    for (const [index, one] of value.entries()) item(one, `${field}[${index}]`);
  };
}

function record(fields: Readonly<Record<string, Shape>>): Shape {
  return (value, field) => {
    if (!isObject(value)) throw wrong(value, "an object", { field: field || undefined });
    for (const name in fields) fields[name](value[name], field ? `${field}.${name}` : name);
  };
}

const isName = (value: unknown) => typeof value === "string";
const NAME = shape("text", isName);
const NUMBER = shape("a number", Number.isFinite);
const COUNT = shape("a whole number from 0 up", (value) => Number.isSafeInteger(value) && (value as number) >= 0);
const FLAG = oneOf(true, false);
const LIMIT = unless(null, NUMBER);
const VALUES = listOf(
  shape(
    "a name and a number",
    (pair) => Array.isArray(pair) && pair.length === 2 && isName(pair[0]) && Number.isFinite(pair[1]),
  ),
);
const LIMITS = { lower: LIMIT, upper: LIMIT };
const BOUNDS = { name: NAME, ...LIMITS };
const ENTRY = { ...BOUNDS, row: FLAG, value: NUMBER };
const ROW = record({ ...BOUNDS, terms: VALUES });
const MODEL = record({
  objective: VALUES,
  constant: NUMBER,
  variables: listOf(record({ ...BOUNDS, integer: FLAG })),
  rows: listOf(ROW),
});
const MOVE = { leaving: NAME, violation: NUMBER, provisional: unless(undefined, oneOf("bounds", "costs")) };

const EVENTS: Readonly<Record<TraceEvent["type"], Shape>> = {
  reduction: record({
    rule: NAME,
    subject: unless(null, NAME),
    fixed: VALUES,
    eliminated: listOf(NAME),
    bounds: listOf(record(BOUNDS)),
    dropped: listOf(NAME),
    rewritten: listOf(ROW),
    infeasible: FLAG,
  }),
  presolve: record({ infeasible: FLAG, variables: COUNT, rows: COUNT, model: unless(undefined, MODEL) }),
  "side-search": record({ nodes: COUNT }),
  pass: record({ variables: COUNT }),
  root: record({ bound: NUMBER, fractional: COUNT, values: VALUES }),
  round: record({
    free: listOf(NAME),
    held: VALUES,
    cutoff: LIMIT,
    outside: LIMIT,
    scenarios: unless(undefined, listOf(COUNT)),
  }),
  bound: record({ bound: LIMIT }),
  node: record({ node: COUNT, parent: unless(null, COUNT), variable: unless(null, NAME), ...LIMITS }),
  relaxed: record({ node: COUNT, bound: NUMBER, values: VALUES, tight: listOf(NAME) }),
  branch: record({ node: COUNT, variable: NAME, value: NUMBER, source: unless(undefined, NAME) }),
  close: record({
    node: COUNT,
    reason: oneOf("infeasible", "bound", "integer", "unbounded", "numerical"),
    bound: LIMIT,
    cutoff: LIMIT,
  }),
  prune: record({ parent: COUNT, bound: NUMBER, cutoff: NUMBER }),
  fix: record({ variable: NAME, ...LIMITS, reducedCost: NUMBER, room: NUMBER }),
  symmetry: record({ variables: listOf(NAME) }),
  "row-enters": record({ row: NAME, violation: NUMBER }),
  "row-leaves": record({ row: NAME }),
  cut: record({
    family: NAME,
    row: ROW,
    violation: NUMBER,
    cover: unless(undefined, listOf(NAME)),
  }),
  answer: record({ objective: NUMBER, source: NAME, values: VALUES }),
  pivot: record({ ...MOVE, entering: NAME, ratio: NUMBER, objective: NUMBER }),
  flip: record({ variable: NAME, value: NUMBER }),
  proof: record({ ...MOVE, outcome: oneOf("infeasible", "cutoff") }),
  tableau: record({
    objective: NUMBER,
    artificialBound: unless(undefined, NUMBER),
    nonbasic: listOf(record({ ...ENTRY, reducedCost: NUMBER })),
    basic: listOf(record({ ...ENTRY, rates: listOf(NUMBER) })),
  }),
};
const TYPED = record({ type: oneOf(...Object.keys(EVENTS), "summary") });
const HEADER = record({ detail: oneOf(...DETAILS), name: NAME, synthetic: FLAG, maximize: FLAG });
const SUMMARY = record({
  status: oneOf("optimal", "feasible", "unknown", "infeasible", "unbounded"),
  objective: LIMIT,
  bound: LIMIT,
  nodes: COUNT,
  events: COUNT,
});

/** Throws `InputError`, naming the line, unless the input is a whole trace whose events make a tree. */
export function readTrace(input: Input, { file }: ReadOptions = {}): Trace {
  const lines = textOf(input, file).trimEnd().split("\n");
  const events: TraceEvent[] = [];
  const replay = new Replay();
  let line = 1;
  try {
    const header = readHeader(parseJson(lines[0]));
    for (line = 2; line <= lines.length; line++) {
      if (lines[line - 1].trim() === "") throw new InputError("a trace has no empty lines");
      const value = readRecord(parseJson(lines[line - 1]));
      if (value.type === "summary") {
        if (line < lines.length) throw new InputError("the summary must be the last line");
        if (value.events === events.length) return { header, events, summary: value };
        throw new InputError(`is ${value.events}, but the trace has ${events.length}`, { field: "events" });
      }
      replay.apply(value);
      events.push(value);
    }
    line = lines.length;
    throw new InputError("the trace ends without its summary. It may be cut off");
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.reason, { ...error.place, file, line }) : error;
  }
}

function readHeader(value: unknown): TraceHeader {
  if (!isObject(value) || value.format !== TRACE_FORMAT) {
    throw new InputError(`this is not a trace: its first line must have "format": "${TRACE_FORMAT}"`);
  }
  const wanted = `from 1 to ${TRACE_VERSION}, the versions that this release reads`;
  readNumber(value.version, { least: 1, most: TRACE_VERSION, whole: true, wanted }, { field: "version" });
  HEADER(value, "");
  return value as unknown as TraceHeader;
}

function readRecord(value: unknown): TraceEvent | TraceSummary {
  TYPED(value, "");
  const read = value as TraceEvent | TraceSummary;
  (read.type === "summary" ? SUMMARY : EVENTS[read.type])(read, "");
  if (read.type === "tableau" && read.basic.some(({ rates }) => rates.length !== read.nonbasic.length)) {
    throw new InputError("each entry must have a rate for each nonbasic one", { field: "basic" });
  }
  return read;
}
