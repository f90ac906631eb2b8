/** Any bytes give a sound model or an InputError. FUZZ_RUNS sets the number of files, for a long run. */
import { expect, test } from "vitest";
import { InputError } from "../../../src/base/errors.js";
import { alea } from "../../../src/base/random.js";
import { decodeText } from "../../../src/formats/text.js";
import { MODEL_FILES } from "../../support/model-files.js";

const RUNS = Number(process.env.FUZZ_RUNS ?? 10_000);
const WORDS =
  String.raw`ROWS COLUMNS RHS RANGES BOUNDS ENDATA OBJSENSE OBJNAME NAME 'MARKER' 'INTORG' N E UP MI BV FX $ * \ : <= >= =
  + - inf -inf 1e30 -1e999 NaN 0 -0 . free st end bin general bounds max [ -> __proto__ constructor`.split(/\s+/);

function damage(text, random) {
  const below = (count) => Math.floor(random() * count);
  const pick = (list) => list[below(list.length)];
  const splice = (separator, removed, made) => {
    const parts = text.split(separator);
    parts.splice(below(parts.length), removed, ...made(parts));
    return parts.join(typeof separator === "string" ? separator : "");
  };
  return pick([
    () => splice("", below(3), () => [String.fromCharCode(below(256))]),
    () => splice("", 1 + below(8), () => []),
    () => splice(/(\s+)/, 1, () => [pick(WORDS)]),
    () => splice(/(\s+)/, 0, () => [` ${pick(WORDS)}${pick([" ", "\n"])}`]),
    () => splice(/(\s+)/, 1, (words) => [pick(words)]),
    () => splice("\n", below(2), (lines) => (below(2) ? [pick(lines)] : [])),
  ])();
}

function isSound(model) {
  const { rowStart, rowColumn, columnNames, rowNames, columnCount, rowCount } = model;
  const distinct = (list, count) => new Set(list).size === count;
  return (
    [model.offset, ...model.cost].every(Number.isFinite) &&
    model.rowValue.every((value) => Number.isFinite(value) && value !== 0) &&
    [...model.lower, ...model.rowLower].every((limit) => limit < Infinity) &&
    [...model.upper, ...model.rowUpper].every((limit) => limit > -Infinity) &&
    rowColumn.every((column) => column >= 0 && column < columnCount) &&
    rowNames.every((_, row) =>
      distinct(rowColumn.subarray(rowStart[row], rowStart[row + 1]), rowStart[row + 1] - rowStart[row]),
    ) &&
    distinct(columnNames, columnCount) &&
    distinct(rowNames, rowCount)
  );
}

test("a damaged file gives a sound model or an InputError", { timeout: 120_000 + RUNS }, async () => {
  const random = alea("model files");
  let refused = 0;
  for (let run = 0; run < RUNS; run++) {
    // The test runner gives up on a worker that stays silent for a minute.
    if (run % 10_000 === 0) await new Promise(setImmediate);
    let { text, read } = MODEL_FILES[run % MODEL_FILES.length];
    do text = damage(text, random);
    while (random() < 0.5);
    try {
      if (!isSound(read(decodeText(Buffer.from(text, "latin1"))))) throw new Error("unsound model");
    } catch (error) {
      if (!(error instanceof InputError)) throw new Error(`${error} on ${JSON.stringify(text)}`);
      refused++;
    }
  }
  expect(refused / RUNS).toBeGreaterThan(0.3);
  expect(refused / RUNS).toBeLessThan(0.9);
});

test("a file cut off at any point is refused, with a line", () => {
  for (const { file, text, read } of MODEL_FILES) {
    for (let length = 0; length < text.trimEnd().length; length++) {
      expect(() => read(text.slice(0, length)), `${file} cut at ${length}`).toThrow(/^line \d+: /);
    }
  }
});

test("a long run of any one thing is read in linear time", () => {
  for (const piece of [
    " ",
    "\n",
    "1",
    "x",
    "x ",
    "+",
    "+ x ",
    "\\\n",
    "min",
    ".",
    "'MARKER' ",
    " r: x <= 1\n",
    " N r\n",
    "\nst",
  ]) {
    for (const { text, read } of [MODEL_FILES[0], MODEL_FILES.find(({ file }) => file.startsWith("fixed"))]) {
      for (const place of [0, text.indexOf("\n "), text.lastIndexOf("\n "), text.lastIndexOf(" ") + 1]) {
        try {
          expect(read(text.slice(0, place) + piece.repeat(100_000) + text.slice(place)).columnCount).toBeGreaterThan(0);
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
        }
      }
    }
  }
});
