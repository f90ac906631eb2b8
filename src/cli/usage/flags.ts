/** Commands and flags as data. One table drives parsing, help and "did you mean". */
import { InputError } from "../../base/errors.js";
import { nearestName } from "../../base/spelling.js";

export interface Flag<Value = unknown> {
  readonly help: string;
  /** What the help calls its value. A flag without one is a switch, which `--no-NAME` turns off. */
  readonly value?: string;
  /** Throws `InputError` with the reason alone. */
  readonly parse: (text: string) => Value;
  /** Whether it may be given again. Its value is then a list. */
  readonly repeat?: true;
  /** Marks a path. Before a command runs, each output is checked to be writable and to be no input. */
  readonly file?: "input" | "output";
  /** Marks a switch that is on by default, so that the help shows its `--no-` form. */
  readonly onByDefault?: true;
}

/** By name in camel case: `timeLimit` is typed `--time-limit`. */
export type FlagTable = Readonly<Record<string, Flag>>;

/** The flags that were given, by name. */
export type Flags = Readonly<Record<string, unknown>>;

/** `Flags`, with the types that a table gives them. */
export type Values<Table extends FlagTable> = {
  readonly [Name in keyof Table]?: Table[Name] extends { repeat: true }
    ? readonly ReturnType<Table[Name]["parse"]>[]
    : ReturnType<Table[Name]["parse"]>;
};

export interface Invocation {
  /** As typed, such as `gfw` or `export gfw`. */
  readonly command: string;
  /** All that was typed after it. */
  readonly words: readonly string[];
  /** Input files, all of them. */
  readonly operands: readonly string[];
  readonly flags: Flags;
  readonly flagTable: FlagTable;
}

export interface Command {
  /** What each operand is called. One in [brackets] may be left out, and a last one that ends in "..." may repeat. */
  readonly operands: readonly string[];
  readonly about: string;
  readonly examples: readonly string[];
  /** The flags, under the headings that the help gives them. */
  readonly groups: Readonly<Record<string, FlagTable>>;
  /** Returns the exit status. */
  run(invocation: Invocation): Promise<number>;
}

/** Commands chosen by the next word, such as `export gfw`. The one under "" runs if that word is none of them. */
export interface CommandFamily {
  readonly members: Readonly<Record<string, Command>>;
}

export function flagName(name: string): string {
  return `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

export function flagTableOf(command: Command): FlagTable {
  return Object.assign({}, ...Object.values(command.groups));
}

export function didYouMean(typed: string, known: Iterable<string>): string {
  const names = [...known];
  const starting = names.filter((name) => typed.replace(/^-+/, "").length > 1 && name.startsWith(typed));
  const near = starting.length === 1 ? starting[0] : nearestName(typed, names);
  return near === undefined ? "" : ` Did you mean ${near}?`;
}

export function mustBe(wanted: string, text: string): InputError {
  return new InputError(`must be ${wanted}, not "${text}"`);
}

/** A decimal number, or NaN. `Number` alone would also take "", "0x10" and "Infinity". */
export function toNumber(text: string): number {
  const value = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(text) ? Number(text) : NaN;
  return Number.isFinite(value) ? value : NaN;
}

/** As `toNumber`, but 45% is 0.45. */
export function toFraction(text: string): number {
  return /^[\d.]+%$/.test(text) ? toNumber(`${text.slice(0, -1)}e-2`) : toNumber(text);
}

function ranged(
  value: string,
  help: string,
  read: (text: string) => number,
  valid: (n: number) => boolean,
  wanted: string,
): Flag<number> {
  const parse = (text: string) => {
    if (valid(read(text))) return read(text);
    throw mustBe(wanted, text);
  };
  return { value, help, parse };
}

export function numberFlag(value: string, help: string, least = 0): Flag<number> {
  return ranged(
    value,
    help,
    toNumber,
    (number) => number >= least,
    `a number from ${least} up, such as ${least + 2.5}`,
  );
}

export function wholeFlag(value: string, help: string, least = 0, most = Infinity): Flag<number> {
  const valid = (number: number) => Number.isInteger(number) && number >= least && number <= most;
  return ranged(value, help, toNumber, valid, `a whole number from ${least} ${most < Infinity ? `to ${most}` : "up"}`);
}

export function fractionFlag(value: string, help: string): Flag<number> {
  const wanted = "a number from 0 to 1, or a percentage such as 5%";
  return ranged(value, help, toFraction, (number) => number >= 0 && number <= 1, wanted);
}

export function choiceFlag<const Choice extends string>(choices: readonly Choice[], help: string): Flag<Choice> {
  const parse = (text: string) => {
    const choice = choices.find((name) => name === text.toLowerCase());
    if (choice !== undefined) return choice;
    throw new InputError(`must be one of ${choices.join(", ")}, not "${text}".${didYouMean(text, choices)}`);
  };
  return { value: choices.join("|").length <= 16 ? choices.join("|") : "NAME", help, parse };
}

export function switchFlag(help: string): Flag<boolean> {
  const parse = (text: string) => {
    if (text === "true" || text === "false") return text === "true";
    throw mustBe("given alone, or as true or false", text);
  };
  return { help, parse };
}

export function fileFlag(
  file: "input" | "output",
  help: string,
  refused?: readonly [names: RegExp, wanted: string],
): Flag<string> {
  const parse = (text: string) => {
    if (text === "") throw mustBe("a file's name", text);
    if (refused?.[0].test(text)) throw mustBe(refused[1], text);
    return text;
  };
  return { value: "FILE", help, parse, file };
}

export function repeated<Value>(flag: Flag<Value>): Flag<Value> & { repeat: true } {
  return { ...flag, repeat: true };
}
