/** Exact numbers, sums, constraints and tableaux, as a textbook writes them. */
import { listed } from "../../report/format.js";
import { type Block, figure, TIE } from "../explain/wording.js";
import { type Fraction, ZERO } from "./fraction.js";
import type { Constraint, Program } from "./program.js";
import type { TextbookStep } from "./steps.js";
import type { Tableau } from "./tableau.js";

const SHORT_POINT = 6;

type Named = readonly { readonly name: string }[];

/** "138/7 (about 19.714)". */
export function withDecimal(value: Fraction): string {
  if (value.isIntegral) return `${value}`;
  const decimal = figure(value.toNumber());
  return `${value} (${Number(decimal.replaceAll(",", "")) === value.toNumber() ? "" : `about${TIE}`}${decimal})`;
}

export function sumText(terms: readonly Fraction[], names: Named, constant = ZERO): string {
  const pieces = [...terms.map((term, k) => [term, names[k].name] as const), [constant, ""] as const]
    .filter(([term]) => term.sign !== 0)
    .map(([term, name], index) => {
      const sign = index === 0 ? (term.sign < 0 ? "-" : "") : ` ${term.sign < 0 ? "-" : "+"}${TIE}`;
      const size = `${term.abs()}`;
      return sign + (name === "" ? size : size === "1" ? name : size + TIE + name);
    });
  return pieces.join("") || "0";
}

export function constraintText({ terms, sense, limit }: Constraint, { variables }: Program): string {
  return `${sumText(terms, variables)} ${sense}${TIE}${limit}`;
}

/** Of a long point, only the values other than 0. */
export function pointText(point: readonly Fraction[], { variables }: Program): string {
  const named = point.flatMap((value, j) =>
    value.sign === 0 && point.length > SHORT_POINT ? [] : [variables[j].name, "=", value].join(TIE),
  );
  if (named.length === 0) return "the origin";
  return listed(named.length < point.length ? [...named, "the rest at 0"] : named);
}

export function lineText({ columns, lines }: Tableau, row: number): string {
  const entries = columns.map(({ kind }, column) => (kind === "artificial" ? ZERO : lines[row].at(column)));
  return `${sumText(entries, columns)} =${TIE}${lines[row].value}`;
}

/** The step's tableau, with its ratio test. An artificial shows only while it is basic and phase 1 needs it. */
export function tableauBlock(step: TextbookStep, title: string): Block {
  const { columns, lines, basis, objective, goal, candidates } = step.tableau;
  const needed = (column: number) => columns[column].kind !== "artificial" || goal.costs[column]?.sign > 0;
  const rows = [...lines.keys()].filter((row) => needed(basis[row]));
  const shown = [...columns.keys()].filter((j) => candidates.includes(j) || (basis.includes(j) && needed(j)));
  const cells = [
    [title, ...shown.map((column) => columns[column].name), "value"],
    ...[...rows.map((row) => [columns[basis[row]].name, lines[row]] as const), [goal.name, objective] as const].map(
      ([name, line]) => [name, ...shown.map((column) => `${line.at(column)}`), `${line.value}`],
    ),
  ];
  if (step.type === "pivot") {
    const ratio = (place: number) => `${step.ratios[place] ?? ""}`;
    if (step.method === "dual") cells.push(["ratio", ...shown.map(ratio), ""]);
    else for (const [index, cell] of ["ratio", ...rows.map(ratio), ""].entries()) cells[index].push(cell);
  }
  const placeIn = (list: readonly number[], item: number | undefined) =>
    item === undefined ? -1 : 1 + list.indexOf(item);
  const marks = {
    row: placeIn(rows, "row" in step ? step.row : undefined),
    column: placeIn(shown, "column" in step ? step.column : undefined),
    objectiveRow: rows.length + 1,
  };
  return { kind: "table", rows: cells, align: "l".padEnd(cells[0].length, "r"), marks };
}
