/** Writes free MPS, a column at a time. Wherever readers' defaults differ, the file leaves nothing to a default. */
import type { ModelSource } from "../../general/validate.js";
import type { ModelStream } from "../../lp/stream.js";
import { inChunks } from "../chunks.js";
import { type NameRules, SafeNames } from "./names.js";
import { numberText, streamToWrite } from "./shared.js";

const RULES: NameRules = {
  accents: true,
  forbidden: /[\s\p{C}'"]/gu,
  misleading:
    /^[$*]|^(name|objsense?|objname|rows|lazycons|usercuts|columns|marker|rhs|ranges|rng|bounds|bnd|endata|m(in|ax)(imi[sz]e)?|q(uadobj|c?matrix|section)|csection|sos|sets|indicators|gencons|pwl(obj|nam|con)|delayedrows|modelcuts)$/i,
};

interface MpsRow {
  readonly name: string;
  readonly type: "E" | "G" | "L";
  readonly side: number;
  readonly range?: number;
}

/** The file's text, in pieces. */
export function writeMps(model: ModelSource | ModelStream): Iterable<string> {
  return inChunks(pieces(streamToWrite(model)));
}

function* pieces(model: ModelStream): Iterable<string> {
  const rowNames = new SafeNames(model.rowNames, "c", RULES);
  const objective = rowNames.another("objective");
  const columnNames = new SafeNames(model.columnNames, "x", RULES).names;
  const rows = rowNames.names.map((name, row) => mpsRows(name, model.rowLower[row], model.rowUpper[row], rowNames));
  const allRows = rows.flat();

  yield `NAME ${model.name.replace(RULES.forbidden, "_") || "model"}\n`;
  if (model.maximize) yield "OBJSENSE\n    MAX\n";
  yield `ROWS\n N ${objective}\n`;
  for (const { type, name } of allRows) yield ` ${type} ${name}\n`;
  yield "COLUMNS\n";
  yield* columnLines(model, columnNames, objective, rows);
  yield "RHS\n";
  if (model.offset !== 0) yield ` RHS ${objective} ${-model.offset}\n`;
  for (const { name, side } of allRows) if (side !== 0) yield ` RHS ${name} ${numberText(side)}\n`;
  const ranged = allRows.filter(({ range }) => range !== undefined);
  if (ranged.length > 0) yield "RANGES\n";
  for (const { name, range } of ranged) yield ` RNG ${name} ${range}\n`;
  yield "BOUNDS\n";
  for (const [column, name] of columnNames.entries()) {
    yield boundLines(name, model.lower[column], model.upper[column], model.integer[column] === 1);
  }
  yield "ENDATA\n";
}

/** One row, or two where no range gives both limits exactly: they cross, or their difference is rounded. */
function mpsRows(name: string, lower: number, upper: number, names: SafeNames): MpsRow[] {
  if (lower === upper) return [{ name, type: "E", side: lower }];
  if (upper === Infinity) return [{ name, type: "G", side: lower }];
  if (lower === -Infinity) return [{ name, type: "L", side: upper }];
  const range = Math.abs(upper - lower);
  if (lower + range === upper) return [{ name, type: "G", side: lower, range }];
  if (upper - range === lower) return [{ name, type: "L", side: upper, range }];
  return [
    { name, type: "G", side: lower },
    { name: names.another(`${name}_upper`), type: "L", side: upper },
  ];
}

function* columnLines(
  model: ModelStream,
  names: readonly string[],
  objective: string,
  rows: MpsRow[][],
): Iterable<string> {
  const marker = (kind: string) => ` MARKER 'MARKER' '${kind}'\n`;
  let column = 0;
  let betweenMarkers = false;
  for (const { indices, values, count } of model.columns()) {
    if (betweenMarkers !== (model.integer[column] === 1)) {
      betweenMarkers = !betweenMarkers;
      yield marker(betweenMarkers ? "INTORG" : "INTEND");
    }
    // The cost is written even when it is 0, so that a column with no entries is still declared.
    const newLine = `\n ${names[column]}`;
    let text = ` ${names[column]} ${objective} ${model.cost[column]}`;
    let pairs = 1;
    for (let k = 0; k < count; k++) {
      for (const { name } of rows[indices[k]]) text += `${pairs++ % 2 === 0 ? newLine : ""} ${name} ${values[k]}`;
    }
    yield `${text}\n`;
    column++;
  }
  if (betweenMarkers) yield marker("INTEND");
}

function boundLines(name: string, lower: number, upper: number, integer: boolean): string {
  if (lower === upper) return ` FX BND ${name} ${lower}\n`;
  if (lower === -Infinity && upper === Infinity) return ` FR BND ${name}\n`;
  const lowerLine =
    lower === -Infinity ? ` MI BND ${name}\n` : lower !== 0 || upper < 0 ? ` LO BND ${name} ${lower}\n` : "";
  const upperLine = upper < Infinity ? ` UP BND ${name} ${upper}\n` : integer ? ` PL BND ${name}\n` : "";
  return lowerLine + upperLine;
}
