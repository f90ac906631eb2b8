/** A narration's blocks as markup. */
import { type Content, html, type Markup } from "../../../report/html/markup.js";
import type { Block, TableBlock } from "../../explain/wording.js";

/** A sign that stands before a number or a name becomes a true minus, which a hyphen is too short to pass for. */
const typeset = (text: string) => text.replace(/(?<=^|[\s(\u00a0])-/g, "−");

/** As one paragraph, without the tables. */
export function inlineView(blocks: readonly Block[]): Content {
  return blocks.map((block) => {
    if (block.kind === "table") return undefined;
    const words = typeset(block.text);
    if (block.kind === "formula") return html`<code>${words}</code>. `;
    return block.kind === "text" ? `${words} ` : html`<b>${words}.</b> `;
  });
}

export function blocksView(blocks: readonly Block[]): Content {
  return blocks.map((block) => {
    if (block.kind === "table") return tableView(block);
    const words = typeset(block.text);
    if (block.kind === "formula") return html`<p class="formula">${words}</p>`;
    return words !== "" && (block.kind === "text" ? html`<p class="note">${words}</p>` : html`<h3>${words}</h3>`);
  });
}

function tableView({ rows, align, marks }: TableBlock): Markup {
  const styleOf = (row: number, column: number) => {
    const [leaves, enters] = [row === marks?.row, column === marks?.column];
    if (leaves && enters) return "pivot";
    const violated = column === 1 && marks?.violated?.includes(row);
    return [(leaves || enters) && "moving", violated && "violated", align[column] === "l" && "text"]
      .filter(Boolean)
      .join(" ");
  };
  const [headings, ...lines] = rows.map((cells, row) => {
    const line = cells.map((cell, column) =>
      row === 0 || column === 0
        ? html`<th scope="${row === 0 ? "col" : "row"}" class="${styleOf(row, column)}">${typeset(cell)}</th>`
        : html`<td class="${styleOf(row, column)}">${typeset(cell)}</td>`,
    );
    return html`<tr${row === marks?.objectiveRow && html` class="goal"`}>${line}</tr>`;
  });
  return html`<div class="scroll" tabindex="0"><table class="${marks && "tableau"}"><thead>${headings}</thead><tbody>${lines}</tbody></table></div>`;
}
