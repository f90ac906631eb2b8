/** A general model's result as a person wants to read it in a terminal. */
import type { ModelResult } from "../general/result.js";
import type { NamedModel } from "../lp/model.js";
import { counted, formatNumber, textTable } from "./format.js";
import { statisticsText, statusText } from "./status.js";

const MOST_VARIABLES_SHOWN = 40;
const DECIMALS = 6;

export function modelResultText(model: NamedModel, result: ModelResult, statistics = false): string {
  const { variables, integerVariables, rows, nonzeros } = result.statistics;
  const whole = integerVariables > 0 ? ` (${formatNumber(integerVariables)} integer)` : "";
  const size = `${counted(variables, "variable")}${whole}, ${counted(rows, "row")}, ${counted(nonzeros, "nonzero")}`;
  const lines = [`${model.name ? `${model.name}: ` : ""}${size}`, statusText(result)];
  if (result.objective !== null) {
    const names = model.columnNames.filter((name) => result.variables[name] !== 0);
    const shown = names
      .slice(0, MOST_VARIABLES_SHOWN)
      .map((name) => [name, formatNumber(result.variables[name], DECIMALS)]);
    lines.push(
      `Objective (${model.maximize ? "maximised" : "minimised"}): ${formatNumber(result.objective, DECIMALS)}`,
      "",
    );
    lines.push(names.length === 0 ? "Every variable is 0." : `Variables that are not 0:\n${textTable(shown, "lr")}`);
    if (names.length > shown.length)
      lines.push(`  and ${formatNumber(names.length - shown.length)} more. --out FILE.csv saves them all.`);
  }
  if (statistics) lines.push("", statisticsText(result.statistics));
  return `${lines.join("\n")}\n`;
}
