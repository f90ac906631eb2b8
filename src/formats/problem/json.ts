/** A problem as JSON, version 1. */
import { InputError } from "../../base/errors.js";
import { isObject } from "../../base/values.js";
import { plainProblem } from "../../dtrap/plain.js";
import type { Problem, Rule } from "../../dtrap/problem.js";
import { validateForScoring, validateProblem } from "../../dtrap/validate.js";
import { parseJson } from "../json.js";
import { type Input, lineAt, type ReadOptions, textOf } from "../text.js";

/** A checked problem. */
export function readProblem(input: Input, { file, warn }: ReadOptions = {}): Problem {
  const text = textOf(input, file, warn);
  const problem = parseProblem(text, file);
  try {
    validateProblem(problem);
  } catch (error) {
    throw error instanceof InputError ? placeInJson(error, text, file) : error;
  }
  return problem;
}

/** The problem as the file states it, unchecked, since settings from elsewhere may still complete it. */
export function parseProblem(text: string, file?: string): Problem {
  const value = parseJson(text, file);
  if (isObject(value) && Array.isArray(value.sites) && value.sites.every(isObject)) {
    return { ...value, sites: value.sites.map(withoutNulls) } as unknown as Problem;
  }
  const isResult = isObject(value) && "status" in value;
  const reason = isResult
    ? "this is a saved result, not a problem"
    : 'a problem is an object with a list of objects, "sites"';
  throw new InputError(reason, { file });
}

/** pandas and R write null for a table's empty cell, such as a node's `from`. */
function withoutNulls(site: object): object {
  if (!Object.values(site).includes(null)) return site;
  return Object.fromEntries(Object.entries(site).filter(([, value]) => value !== null));
}

/** A list of rules, unchecked, since only a problem's sites give them a meaning. */
export function parseRules(input: Input, { file, warn }: ReadOptions = {}): Rule[] {
  const value = parseJson(textOf(input, file, warn), file);
  if (Array.isArray(value)) return value;
  throw new InputError('must be a list of rules, such as [{ "sites": ["A", "B"], "max": 1 }]', { file });
}

/** The error with the file added, and the line of the site or field that it names. */
export function placeInJson(error: InputError, text: string, file?: string): InputError {
  const { site, field } = error.place;
  const start = site === undefined ? 0 : findField(text, "id", site);
  const name = /^\w+/.exec(field ?? "")?.[0];
  const position = site !== undefined || name === undefined ? start : findField(text, name);
  return new InputError(error.reason, {
    ...error.place,
    file,
    line: position > 0 ? lineAt(text, position) : undefined,
  });
}

/** Where the field is, if it is in one place only, and otherwise −1. */
function findField(text: string, name: string, value?: string): number {
  const written = value === undefined ? "" : JSON.stringify(value);
  const places = [...text.matchAll(new RegExp(`"${name}"\\s*:\\s*`, "g"))].filter((match) =>
    text.startsWith(written, match.index + match[0].length),
  );
  return places.length === 1 ? places[0].index : -1;
}

/** The JSON text of a valid problem, in pieces: a line for each field, site, resource, rule and scenario. */
export function* writeProblem(problem: Problem): Iterable<string> {
  validateForScoring(problem);
  const { sites, ...rest } = plainProblem(problem);
  let opening = "{";
  for (const [field, value] of Object.entries({ version: 1, ...rest, sites })) {
    // JSON has no Infinity, and a limit that is left out means the same.
    if (value === undefined || value === Infinity) continue;
    yield `${opening}\n  ${JSON.stringify(field)}: `;
    opening = ",";
    if (!Array.isArray(value) || value.length === 0) yield JSON.stringify(value);
    else {
      for (const [index, item] of value.entries()) yield `${index === 0 ? "[" : ","}\n    ${JSON.stringify(item)}`;
      yield "\n  ]";
    }
  }
  yield "\n}\n";
}
