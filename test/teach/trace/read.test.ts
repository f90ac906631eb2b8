/** The trace reader. FUZZ_ROUNDS sets the number of damaged files, for a long run. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { alea } from "../../../src/base/random.js";
import { InputError, readTrace, replayTrace } from "../../../src/index.js";
import { TraceWriter } from "../../../src/teach/trace/format.js";

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 1500);
const TEXT = readFileSync(new URL("../../../fixtures/trace-v1.jsonl", import.meta.url), "utf8");
const LINES = TEXT.trimEnd().split("\n");
const lineOf = (type) => LINES.findIndex((line) => line.startsWith(`{"type":"${type}"`));
const edited = (index, from, to) => LINES.with(index, LINES[index].replace(from, to)).join("\n");

test("a trace of version 2 is read, and replays to its summary", () => {
  const trace = readTrace(readFileSync(new URL("../../../fixtures/trace-v2.jsonl", import.meta.url)));
  const { nodes, objective, bound } = trace.summary;
  expect(trace.header.version).toBe(2);
  expect(trace.events.map(({ type }) => type)).toEqual(expect.arrayContaining(["reduction", "presolve"]));
  expect(replayTrace(trace)).toMatchObject({ nodes, objective, bound });
});

test("a trace of version 1 is read, and replays to its summary", () => {
  const trace = readTrace(TEXT);
  expect(trace.header).toMatchObject({ version: 1, detail: "tableau", name: "Six synthetic sites", synthetic: true });
  expect(trace.events).toEqual(LINES.slice(1, -1).map((line) => JSON.parse(line)));
  const { nodes, bound, objective } = trace.summary;
  expect(nodes).toBeGreaterThan(1);
  expect(replayTrace(trace)).toMatchObject({ nodes, bound, objective: expect.closeTo(objective, 9) });
});

test("other encodings and line ends, and fields of a later release, are accepted", () => {
  const { summary } = readTrace(TEXT);
  const windows = `\ufeff${TEXT.replaceAll("\n", "\r\n")}`;
  for (const input of [windows, Buffer.from(windows, "utf16le"), edited(lineOf("node"), "{", '{"later":1,')]) {
    expect(readTrace(input).summary).toEqual(summary);
  }
});

test.each([
  ["no trace", '{"sites":[]}', 1, /not a trace/],
  ["a later version", edited(0, '"version":1', '"version":3'), 1, /version.*that this release reads/],
  ["a cut-off file", LINES.slice(0, 9).join("\n"), 9, /may be cut off/],
  ["a lost line", LINES.toSpliced(lineOf("flip"), 1).join("\n"), LINES.length - 1, /events.*but the trace has/],
  ["an unknown event", edited(1, /"type":"\w+"/, '"type":"guess"'), 2, /type/],
  ["a wrong field", edited(lineOf("pivot"), /"ratio":[^,]*/, '"ratio":"low"'), lineOf("pivot") + 1, /ratio.*a number/],
  ["a broken tree", edited(lineOf("close"), /"node":\d+/, '"node":99'), lineOf("close") + 1, /node 99 is not open/],
  ["two traces in one", TEXT + TEXT, LINES.length, /must be the last line/],
])("%s is refused, with the line and the cause", (_, text, line, cause) => {
  const read = () => readTrace(text, { file: "a.jsonl" });
  expect(read).toThrow(cause);
  expect(read).toThrow(expect.objectContaining({ place: expect.objectContaining({ file: "a.jsonl", line }) }));
});

test("a sink that fails does not stop the solve, and its trace is never committed", () => {
  const sink = {
    write() {
      throw new Error("the disk is full");
    },
    commit: () => expect.unreachable(),
  };
  const writer = new TraceWriter(sink, "search", {});
  for (let k = 0; k < 10_000; k++) writer.emit({ type: "bound", bound: k });
  expect(() => writer.close({ status: "unknown", statistics: {} })).toThrow("the disk is full");
});

const VALUES =
  `null true 0 1 2 -1 0.5 1e999 "" "node" "summary" "__proto__" [] [[]] [["a"]] {} ${"[".repeat(999)}`.split(" ");

/** One edit: of a value, which keeps the JSON whole, of the order of lines, or of bytes. */
function damaged(lines, random) {
  const below = (count) => Math.floor(random() * count);
  const [at, other] = [below(lines.length), below(lines.length)];
  const line = lines[at];
  const cut = below(line.length);
  const withValue = () =>
    line.slice(0, cut) + line.slice(cut).replace(/(?<=[:[,])("[^"]*"(?!:)|[\w.-]+)/, VALUES[below(VALUES.length)]);
  return [
    () => lines.with(at, withValue()),
    () => lines.with(at, withValue()),
    () => lines.with(at, lines[other]),
    () => lines.with(at, lines[other]).with(other, line),
    () => lines.toSpliced(at, below(3), ...lines.slice(other, other + below(3))),
    () => lines.with(at, line.slice(0, cut) + String.fromCharCode(below(256)) + line.slice(cut + below(9))),
  ][below(6)]();
}

test("any damage gives a trace that replays, or an InputError", { timeout: 3_600_000 }, () => {
  const random = alea("fuzz traces");
  let refused = 0;
  for (let round = 0; round < ROUNDS; round++) {
    let lines = damaged(LINES, random);
    while (random() < 0.3) lines = damaged(lines, random);
    let trace;
    try {
      trace = readTrace(Buffer.from(lines.join("\n"), "latin1"));
    } catch (error) {
      if (!(error instanceof InputError)) throw new Error(`round ${round}`, { cause: error });
      refused++;
    }
    if (trace) expect(replayTrace(trace).nodes).toBe(trace.events.filter(({ type }) => type === "node").length);
  }
  if (process.env.FUZZ_ROUNDS) console.log(`${ROUNDS} damaged traces, ${refused} refused`);
  expect(refused).toBeGreaterThan(ROUNDS / 4);
  expect(refused).toBeLessThan(0.9 * ROUNDS);
});
