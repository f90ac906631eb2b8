/** What a user writes to join the search of a general model. docs/plugins.md is the guide. */
import { InputError } from "../../base/errors.js";
import type { EngineOptions } from "../../base/run.js";
import { nearestName } from "../../base/spelling.js";
import { TECHNIQUES } from "../../base/techniques.js";
import { readObject, wrong } from "../../base/values.js";
import type { RowLimits, Terms } from "../validate.js";

/** A number for each of the model's variables, by name. */
export type Values = Readonly<Record<string, number>>;

/** Requires the sum of the terms to lie within the limits. */
export interface PluginRow extends RowLimits {
  readonly terms: Terms;
}

/** A name and at least one method. Each method returns at once: none may be `async`. */
export interface Plugin {
  /** For statistics, traces and errors. A plug-in named like a built-in technique takes its place. */
  readonly name: string;
  /** Called with every candidate answer. Returns the rows that it breaks; none accepts it. */
  lazyRows?(values: Values): Iterable<PluginRow> | undefined;
  /** Called with a node's fractional point. Returns rows that every answer meets. */
  cuts?(values: Values): Iterable<PluginRow> | undefined;
  /** Called with a node's fractional point. Returns an answer, in which a variable left out is 0, or nothing. */
  heuristic?(values: Values): Values | undefined;
  /** Called with a node's fractional point. Returns the integer variable to branch on, or nothing. */
  branch?(values: Values): string | undefined;
}

const METHODS = ["lazyRows", "cuts", "heuristic", "branch"] as const;
export type Method = (typeof METHODS)[number];

/** The other sources of answers that a trace names. */
const RESERVED_NAMES = ["relaxation", "start", "postsolve"];

export function readPlugins(given: unknown = []): readonly Plugin[] {
  if (!Array.isArray(given)) throw wrong(given, "a list of plug-ins", { field: "plugins" });
  const names = new Set<string>();
  for (const [index, entry] of given.entries()) {
    const field = `plugins[${index}]`;
    const plugin = readObject(entry, `a plug-in: an object with a name and any of ${METHODS.join(", ")}`, { field });
    const { name } = plugin;
    if (typeof name !== "string" || name === "") throw wrong(name, "a name, as text", { field: `${field}.name` });
    if (names.has(name) || RESERVED_NAMES.includes(name) || name in Object.prototype) {
      throw new InputError(`the name "${name}" is taken; give the plug-in one of its own`, { field: `${field}.name` });
    }
    names.add(name);
    checkMethods(plugin, name, field);
  }
  return given;
}

/** A plug-in may keep state and helpers of its own. But a misspelt `lazyRows` would let wrong answers pass unseen. */
function checkMethods(plugin: Readonly<Record<string, unknown>>, name: string, field: string): void {
  const refuse = (reason: string) => new InputError(`plug-in "${name}" ${reason}`, { field });
  const missing = METHODS.filter((method) => plugin[method] === undefined);
  for (const method of METHODS) {
    if (!missing.includes(method) && typeof plugin[method] !== "function")
      throw refuse(`has a ${method} that is not a function`);
  }
  const keys = [...Object.keys(plugin), ...Object.getOwnPropertyNames(Object.getPrototypeOf(plugin) ?? {})];
  const misspelt = keys.find((key) => nearestName(key, missing) === "lazyRows" && typeof plugin[key] === "function");
  if (misspelt) throw refuse(`has a method "${misspelt}" that is never called; did you mean "lazyRows"?`);
  if (missing.length === METHODS.length) throw refuse(`has none of the methods ${METHODS.join(", ")}`);
}

/** The options with the built-in techniques switched off whose names the plug-ins have taken. */
export function makeWayFor(plugins: readonly Plugin[], options: EngineOptions): EngineOptions {
  const { disable = [] } = options;
  const replaced = TECHNIQUES.filter((technique) => plugins.some(({ name }) => name === technique));
  return replaced.length > 0 && Array.isArray(disable) ? { ...options, disable: [...disable, ...replaced] } : options;
}
