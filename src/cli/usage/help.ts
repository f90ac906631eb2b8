/** The text of `--help`, made from the tables of commands and flags. */
import { wrap } from "../../report/format.js";
import { type Command, flagName } from "./flags.js";

const NAME_WIDTH = 30;
const WIDTH = 100;
const EXIT_STATUS =
  "Exit status: 0 with an answer, 2 for bad input or usage, 3 if infeasible or unbounded, 4 if unknown.";

function entry(name: string, help: string, nameWidth: number): string {
  const lines = wrap(help, WIDTH - nameWidth).map((line) => " ".repeat(nameWidth) + line);
  if (name.length + 4 > nameWidth) return [`  ${name}`, ...lines].join("\n");
  return [`  ${name}${lines[0].slice(name.length + 2)}`, ...lines.slice(1)].join("\n");
}

export function generalHelp(commands: Readonly<Record<string, { readonly summary: string }>>): string {
  return [
    "dtrap decides where scarce monitoring goes, so that human trafficking is detected with the fewest errors.",
    "",
    "Usage: dtrap COMMAND [FILE] [flags]",
    "",
    "Commands:",
    ...Object.entries(commands).map(([name, { summary }]) => entry(name, summary, 14)),
    "",
    "Start with dtrap demo. For a command's flags, see dtrap COMMAND --help. dtrap --version prints the version.",
    EXIT_STATUS,
    "",
  ].join("\n");
}

/** `forms` are the commands of one family, whose flags are listed once. */
export function commandHelp(forms: readonly (readonly [name: string, command: Command])[]): string {
  const usages = forms.map(([name, { operands }]) => ["dtrap", name, ...operands, "[flags]"].join(" "));
  const abouts = [...new Set(forms.map(([, { about }]) => about))];
  const groups: Command["groups"] = Object.assign({}, ...forms.map(([, command]) => command.groups));
  const sections = Object.entries(groups).map(([title, table]) => {
    const entries = Object.entries(table).map(([name, { value, help, repeat, onByDefault }]) => {
      const usage = `${flagName(onByDefault ? `no-${name}` : name)}${value === undefined ? "" : ` ${value}`}`;
      return entry(usage, repeat ? `${help} May be repeated.` : help, NAME_WIDTH);
    });
    return [`${title}:`, ...entries].join("\n");
  });
  const examples = new Set(forms.flatMap(([, command]) => command.examples.map((example) => `  ${example}`)));
  const paragraphs = [
    `Usage: ${usages.join("\n       ")}`,
    ...abouts.map((about) => wrap(about, WIDTH).join("\n")),
    ["Examples:", ...examples].join("\n"),
    ...sections,
    EXIT_STATUS,
  ];
  return `${paragraphs.join("\n\n")}\n`;
}
