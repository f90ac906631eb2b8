/** Writes the CPLEX LP format, a row at a time, in the spellings that every reader knows. */
import type { ModelSource } from "../../general/validate.js";
import type { Entries, ModelStream } from "../../lp/stream.js";
import { inChunks } from "../chunks.js";
import { LONGEST_NAME, type NameRules, SafeNames } from "./names.js";
import { numberText, streamToWrite } from "./shared.js";

/**
 * What both CPLEX's and Gurobi's manuals allow. CPLEX takes only ASCII letters, digits and a few symbols, and keeps an e
 * for exponents unless another letter follows it. Gurobi forbids a bracket or a comma in front, and the keywords. Some
 * readers also take any word that starts with "inf" or "nan" for a number.
 */
const RULES: NameRules = {
  accents: false,
  forbidden: /[^\w.,()#$%&!?@{}~]|,$/gu,
  misleading:
    /^([\d.,()]|e(?![a-df-z])|inf|nan)|^(m(in|ax)(imi[sz]e|imum)?|s\.?t\.?|subject|such|lazy|user|bounds?|free|gen(erals?|cons|constrs?)?|int(egers?)?|bin(ary|aries)?|semi(s|continuous|integers?)?|sos[12]?|pwl(obj)?|end)$/i,
};
/** A line is ended once it is this long, so that with one more term it is within the 510 characters that CPLEX reads. */
const LINE_LENGTH = 100;

/** The file's text, in pieces. */
export function writeLp(model: ModelSource | ModelStream): Iterable<string> {
  return inChunks(pieces(streamToWrite(model)));
}

function* pieces(model: ModelStream): Iterable<string> {
  const rowNames = new SafeNames(model.rowNames, "c", RULES);
  const { names } = new SafeNames(model.columnNames, "x", RULES);
  const { offset, rowLower, rowUpper } = model;

  if (model.name !== "") yield `\\ Problem name: ${model.name.replace(/\s+/g, " ").slice(0, LONGEST_NAME)}\n`;
  // Every variable is in the objective, even at no cost, so that readers number them as the model does.
  const costs = { indices: Int32Array.from(names.keys()), values: model.cost, count: model.columnCount };
  const constant = offset === 0 ? "" : ` ${offset < 0 ? "-" : "+"} ${Math.abs(offset)}`;
  yield `${model.maximize ? "Maximize" : "Minimize"}\n${label(rowNames.another("objective"))}${sum(costs, names)}${constant}\n`;

  yield "Subject To\n";
  let row = 0;
  for (const entries of model.rows()) {
    const terms = sum(entries, names) || (names.length > 0 ? ` 0 ${names[0]}` : "");
    const [name, lower, upper] = [rowNames.names[row], rowLower[row], rowUpper[row++]];
    if (lower === upper) yield `${label(name)}${terms} = ${lower}\n`;
    else if (upper === Infinity) yield `${label(name)}${terms} >= ${numberText(lower)}\n`;
    else if (lower === -Infinity) yield `${label(name)}${terms} <= ${upper}\n`;
    // Readers have no common spelling for a row with two limits.
    else yield `${label(name)}${terms} >= ${lower}\n${label(rowNames.another(`${name}_upper`))}${terms} <= ${upper}\n`;
  }

  const { lower, upper, integer } = model;
  const binary = (column: number) => integer[column] === 1 && lower[column] === 0 && upper[column] === 1;
  yield* section("Bounds", names, (name, column) => (binary(column) ? "" : bound(name, lower[column], upper[column])));
  yield* section("General", names, (name, column) => (integer[column] && !binary(column) ? name : ""));
  yield* section("Binary", names, (name, column) => (binary(column) ? name : ""));
  yield "End\n";
}

function label(name: string): string {
  return name.length > LINE_LENGTH ? ` ${name}:\n  ` : ` ${name}:`;
}

function sum({ indices, values, count }: Entries, names: readonly string[]): string {
  let text = "";
  let lineStart = 0;
  for (let k = 0; k < count; k++) {
    if (text.length - lineStart > LINE_LENGTH) {
      lineStart = text.length;
      text += "\n  ";
    }
    const size = Math.abs(values[k]);
    const sign = values[k] < 0 ? " - " : k > 0 ? " + " : " ";
    text += size === 1 ? sign + names[indices[k]] : `${sign}${size} ${names[indices[k]]}`;
  }
  return text;
}

function bound(name: string, lower: number, upper: number): string {
  if (lower === upper) return `${name} = ${lower}`;
  if (upper < Infinity) return `${lower === -Infinity ? "-inf" : lower} <= ${name} <= ${upper}`;
  return lower === -Infinity ? `${name} free` : lower === 0 ? "" : `${name} >= ${lower}`;
}

/** A heading and a line for each variable that has one, or nothing if none has. */
function* section(heading: string, names: readonly string[], lineOf: (name: string, column: number) => string) {
  const lines = names.map(lineOf).filter((line) => line !== "");
  if (lines.length > 0) yield `${heading}\n`;
  for (const line of lines) yield ` ${line}\n`;
}
