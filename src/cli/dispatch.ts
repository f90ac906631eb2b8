/** From the words of a command line to an exit status. No error leaves here as a stack trace. */

import { readFileSync } from "node:fs";
import { InputError } from "../base/errors.js";
import { provideSparseSimplex } from "../saa/rows/rules.js";
import { COMMANDS } from "./commands/list.js";
import { EXIT, note, print, printable } from "./io/terminal.js";
import { parseArguments } from "./usage/arguments.js";
import {
  type Command,
  type CommandFamily,
  didYouMean,
  type FlagTable,
  flagName,
  type Invocation,
} from "./usage/flags.js";

const HELP = ["--help", "-h"];

export async function dispatch(words: readonly string[]): Promise<number> {
  let flagTable: FlagTable = {};
  try {
    const [first, ...rest] = words[0] === "help" ? [...words.slice(1), "--help"] : words;
    if (first === undefined || first.startsWith("-")) return await runWithoutCommand(first);
    if (!Object.hasOwn(COMMANDS, first)) {
      const hint = first.includes(".")
        ? ` To solve a file: dtrap solve ${first}`
        : didYouMean(first, Object.keys(COMMANDS));
      throw new InputError(`there is no command "${first}".${hint || " See dtrap --help."}`);
    }
    const { forms, remaining } = choose(first, await COMMANDS[first].load(), rest);
    if (remaining.some((word) => HELP.includes(word))) {
      print((await import("./usage/help.js")).commandHelp(forms));
      return EXIT.answer;
    }
    const [name, command] = forms[0];
    if (name !== first && remaining === rest) {
      throw new InputError(`${first} needs one of these forms: ${forms.map(([form]) => `dtrap ${form}`).join(", ")}`);
    }
    const invocation = parseArguments(name, command, remaining);
    flagTable = invocation.flagTable;
    await checkFiles(invocation);
    if (Number(invocation.flags.threads) > 1) (await import("../threads/spawn.js")).enableThreads();
    if (invocation.flags.simplex === "sparse")
      provideSparseSimplex((await import("../lp/sparse/simplex.js")).SparseSimplex);
    return await command.run(invocation);
  } catch (error) {
    return reportError(error, flagTable);
  }
}

async function runWithoutCommand(word: string | undefined): Promise<number> {
  if (word === "--version" || word === "-v") {
    print(`${JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8")).version}\n`);
    return EXIT.answer;
  }
  if (word !== undefined && !HELP.includes(word))
    throw new InputError(`a command must come before ${word}. See dtrap --help.`);
  (word === undefined ? note : print)((await import("./usage/help.js")).generalHelp(COMMANDS));
  return word === undefined ? EXIT.badInput : EXIT.answer;
}

/** The member of a family that the next word names, or else all its members, with the default one first. */
function choose(name: string, loaded: Command | CommandFamily, words: readonly string[]) {
  const members = "members" in loaded ? loaded.members : { "": loaded };
  const named = words[0] !== "" && Object.hasOwn(members, words[0]);
  const chosen = Object.entries(members).filter(([word]) => !named || word === words[0]);
  const forms = chosen.map(([word, command]) => [`${name} ${word}`.trim(), command] as const);
  return { forms, remaining: named ? words.slice(1) : words };
}

async function checkFiles({ operands, flags, flagTable }: Invocation): Promise<void> {
  const paths = (file: "input" | "output") =>
    Object.entries(flags).flatMap(([name, value]) =>
      flagTable[name].file === file ? (value as string | string[]) : [],
    );
  const inputs = [...operands, ...paths("input")];
  if (inputs.indexOf("-") !== inputs.lastIndexOf("-"))
    throw new InputError("only one input can be -, which is standard input");
  const outputs = paths("output");
  if (outputs.length > 0) (await import("./io/output.js")).checkOutputs(outputs, inputs);
}

/** An error about a field that a flag sets speaks of the flag. */
export function reportError(error: unknown, flagTable: FlagTable = {}): number {
  if (error instanceof InputError) {
    const { file, site, field = "" } = error.place;
    // A repeated flag is in the singular.
    const flag = field === "columns" || field === "proportions" ? field.slice(0, -1) : field;
    const ofFlag = file === undefined && site === undefined && Object.hasOwn(flagTable, flag);
    const message = printable(ofFlag ? `${flagName(flag)}: ${error.reason}` : error.message);
    note(`dtrap: ${message.replace(/\n(?! {2})/g, " ")}\n`);
    return EXIT.badInput;
  }
  const message = error instanceof Error ? error.message : String(error);
  if (process.env.DTRAP_DEBUG && error instanceof Error) note(`${error.stack}\n`);
  else if (error instanceof RangeError && /memory|allocation/i.test(message)) {
    note(`dtrap: out of memory (${message}). Try fewer scenarios or sites.\n`);
  } else note(`dtrap: internal error: ${message}. Please report it. DTRAP_DEBUG=1 shows where it arose.\n`);
  return EXIT.fault;
}
