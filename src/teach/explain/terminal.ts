/** A narration as plain text. */
import { textTable, wrap } from "../../report/format.js";
import { type Block, TIE } from "./wording.js";

const WIDTH = 100;

export function blocksText(blocks: readonly Block[]): string {
  let written = "";
  blocks.forEach((block, index) => {
    const lines = linesOf(block);
    const together = block.kind === "formula" && blocks[index - 1]?.kind === "formula";
    if (lines !== "") written += `${written === "" || together ? "" : "\n"}${lines}\n`;
  });
  return written.replaceAll(TIE, " ");
}

function linesOf(block: Block): string {
  if (block.kind === "table") {
    const { rows, align, marks } = block;
    const marked = rows.map((cells, row) =>
      cells.map((cell, column) => {
        if (column === 1 && marks?.violated?.includes(row)) return `! ${cell}`;
        return row === marks?.row && column === marks.column ? `[${cell}]` : cell;
      }),
    );
    return splitTable(marked, align).join("\n\n");
  }
  const line = block.text.replace(/[\t\n\r]/g, " ");
  if (block.kind === "heading") return `${line}\n${"=".repeat(line.length)}`;
  if (block.kind === "subheading") return `--- ${line} ---`;
  return block.kind === "formula" ? `  ${wrap(line, WIDTH - 6).join("\n      ")}` : wrap(line, WIDTH).join("\n");
}

/** A table too wide for the terminal goes on below, with its first column repeated. */
function splitTable(rows: readonly (readonly string[])[], align: string): string[] {
  const widths = rows[0].map((_, column) => 2 + Math.max(...rows.map((row) => row[column].length)));
  const parts = [[0]];
  let used = widths[0];
  for (let column = 1; column < widths.length; column++) {
    if (used + widths[column] > WIDTH && used > widths[0]) {
      parts.push([0]);
      used = widths[0];
    }
    parts[parts.length - 1].push(column);
    used += widths[column];
  }
  return parts.map((columns) =>
    textTable(
      rows.map((row) => columns.map((column) => row[column])),
      columns.map((column) => align[column]).join(""),
    ),
  );
}
