/** The words of a command line, read against a command's table of flags. */
import { InputError } from "../../base/errors.js";
import { type Command, didYouMean, type FlagTable, flagName, flagTableOf, type Invocation } from "./flags.js";

export function parseArguments(name: string, command: Command, words: readonly string[]): Invocation {
  const flagTable = flagTableOf(command);
  const flags: Record<string, unknown> = {};
  const operands: string[] = [];
  const seeHelp = ` See dtrap ${name} --help.`;
  for (let at = 0; at < words.length; at++) {
    const word = words[at];
    if (word === "--") {
      operands.push(...words.slice(at + 1));
      break;
    }
    if (word === "-" || !word.startsWith("-")) {
      operands.push(word);
      continue;
    }
    const equals = word.indexOf("=");
    const typed = equals < 0 ? word : word.slice(0, equals);
    const negated = equals < 0 ? findFlag(flagTable, typed.replace(/^--no-/, "--")) : undefined;
    const direct = findFlag(flagTable, typed);
    const key = direct ?? (negated && flagTable[negated].value === undefined ? negated : undefined);
    if (key === undefined) {
      const known = Object.entries(flagTable).map(([key, flag]) => flagName(flag.onByDefault ? `no-${key}` : key));
      throw new InputError(`${name} has no flag ${typed}.${didYouMean(typed, known) || seeHelp}`);
    }
    const flag = flagTable[key];
    let text = equals < 0 ? String(direct !== undefined) : word.slice(equals + 1);
    if (equals < 0 && flag.value !== undefined) {
      text = words[++at];
      if (text === undefined || text.startsWith("--"))
        throw new InputError(`${typed} needs a value: ${typed} ${flag.value}`);
    }
    const value = parseFlag(flagTable, key, text);
    // A flag that is given again wins, so that a script can add to a stored command.
    flags[key] = flag.repeat ? [...((flags[key] as unknown[] | undefined) ?? []), value] : value;
  }
  const wanted = command.operands;
  if (operands.length < wanted.filter((operand) => !operand.startsWith("[")).length) {
    throw new InputError(`${name} needs ${wanted[operands.length]}, as in: ${command.examples[0]}`);
  }
  if (operands.length > wanted.length && !wanted.at(-1)?.endsWith("...")) {
    throw new InputError(
      `${name} takes ${wanted.join(" ") || "no file"}, so "${operands[wanted.length]}" is one word too many.${seeHelp}`,
    );
  }
  return { command: name, words, operands, flags, flagTable };
}

/** One value of the flag with this name in the table. An error names the flag. */
export function parseFlag(table: FlagTable, name: string, text: string): unknown {
  try {
    return table[name].parse(text);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${flagName(name)} ${error.reason}`) : error;
  }
}

function findFlag(table: FlagTable, typed: string): string | undefined {
  const name = typed.slice(2).replace(/-([a-z])/g, (_, letter: string) => letter.toUpperCase());
  return Object.hasOwn(table, name) && flagName(name) === typed ? name : undefined;
}
