/** The form that says which of a table's columns is which, and the reader's options that it stands for. */
import type { SiteField, SiteTableOptions } from "../../../formats/problem/site-fields.js";
import type { Listed, Survey } from "../../../formats/problem/site-survey.js";
import { headingKey } from "../../../formats/table/headings.js";
import { type Content, html } from "../../../report/html/markup.js";
import { choice, element, fill, input, offer } from "../dom.js";

const NEEDED = {
  population: "People there, or passing through",
  proportion: "Proportion of them trafficked",
  tpr: "Share of cases that monitoring catches",
  tnr: "Share of others that it rightly clears",
  cost: "Cost of one unit of monitoring",
} as const;
const OPTIONAL = {
  max: "Most units at a site (1 if not given)",
  min: "Least units at a site (0 if not given)",
  proportionLow: "Lowest likely proportion",
  proportionHigh: "Highest likely proportion",
} as const;
const FIELDS = Object.keys({ ...NEEDED, ...OPTIONAL }) as SiteField[];

/** A list's values are the columns' places, so that no heading can pass for one of these. */
const NOT_USED = "none";
const ONE_VALUE = "value";
/** A list with more choices than this is slow to open, and nobody would read it. */
const MOST_VALUES = 2000;

export class ColumnForm {
  private readonly idLists: number;
  private readonly filterLists: number;

  /** The form starts at the survey's guess. */
  constructor(
    private readonly columns: readonly Listed[],
    { guess }: Survey,
  ) {
    const ids = [guess.columns.id ?? []].flat();
    const filters = Object.entries(guess.where);
    this.idLists = Math.max(2, ids.length);
    this.filterLists = Math.max(2, filters.length);
    const field = ([name, label]: [string, string]) => {
      const key = name as SiteField;
      const named = columns.find(({ heading }) => headingKey(heading) === headingKey(name))?.heading;
      const [heading] = [guess.columns[key] ?? (name in OPTIONAL ? named : undefined)].flat();
      const others = html`${name in OPTIONAL && html`<option value="${NOT_USED}">Not used</option>`}<option value="${ONE_VALUE}">The same for every site:</option>`;
      return html`<div class="pick"><label for="column-${name}">${label}</label>${this.list(`column-${name}`, label, heading, others)}
        <span id="times-${name}" class="times">× <input type="number" id="scale-${name}" step="any" min="0" value="${String(guess.scale[key] ?? 1)}" aria-label="${label}: multiply by"></span>
        <input type="text" inputmode="decimal" id="set-${name}" value="${String(guess.set[key] ?? "")}" aria-label="${label}: the value for every site"></div>`;
    };
    const unused = (words: string) => html`<option value="${NOT_USED}">${words}</option>`;
    fill("columns", [
      html`<div class="pick halves"><label for="column-id-0">The site's name, from one column or more</label>${Array.from(
        { length: this.idLists },
        (_, k) => this.list(`column-id-${k}`, `The site's name, part ${k + 1}`, ids[k], k > 0 && unused("No more")),
      )}</div>`,
      Object.entries(NEEDED).map(field),
      html`<details><summary>More columns</summary>${Object.entries(OPTIONAL).map(field)}</details>`,
      html`<div class="pick halves"><label for="where-0">Keep only the rows where</label>${Array.from(
        { length: this.filterLists },
        (_, k) => html`${this.list(`where-${k}`, `Filter ${k + 1}: column`, filters[k]?.[0], unused("No filter"))}
          <select id="equals-${k}" aria-label="Filter ${k + 1}: value"></select>`,
      )}</div>`,
      html`<label class="field"><input type="checkbox" id="skip-incomplete"${guess.skipIncomplete && " checked"}>Leave out rows that lack a value</label>`,
    ]);
    this.follow(filters.map(([, value]) => String(value)));
  }

  /** Shows what goes with each list's choice. */
  follow(filterValues: readonly string[] = []): void {
    for (const field of FIELDS) {
      element(`times-${field}`).hidden = this.chosen(`column-${field}`) === undefined;
      element(`set-${field}`).hidden = choice(`column-${field}`).value !== ONE_VALUE;
    }
    for (let k = 0; k < this.filterLists; k++) {
      const values = [...new Set(this.chosen(`where-${k}`)?.cells)].filter((cell) => cell !== "");
      offer(
        `equals-${k}`,
        values.slice(0, MOST_VALUES).sort(new Intl.Collator("en", { numeric: true }).compare),
        filterValues[k],
      );
      choice(`equals-${k}`).disabled = values.length === 0;
    }
  }

  get options(): Required<Pick<SiteTableOptions, "columns" | "set" | "scale" | "where" | "skipIncomplete">> {
    const ids = Array.from({ length: this.idLists }, (_, k) => this.chosen(`column-id-${k}`)?.heading ?? []).flat();
    const columns: Record<string, string | string[]> = { id: ids };
    const set: Record<string, string> = {};
    const scale: Record<string, number> = {};
    for (const field of FIELDS) {
      const heading = this.chosen(`column-${field}`)?.heading;
      const ownName = this.columns.some((column) => headingKey(column.heading) === headingKey(field));
      if (heading !== undefined || ownName) columns[field] = heading ?? "";
      if (choice(`column-${field}`).value === ONE_VALUE) set[field] = input(`set-${field}`).value;
      if (heading !== undefined && input(`scale-${field}`).value !== "1")
        scale[field] = input(`scale-${field}`).valueAsNumber;
    }
    const where = new Map<string, string[]>();
    for (let k = 0; k < this.filterLists; k++) {
      const heading = this.chosen(`where-${k}`)?.heading;
      if (heading !== undefined) where.set(heading, [...(where.get(heading) ?? []), choice(`equals-${k}`).value]);
    }
    return { columns, set, scale, where: Object.fromEntries(where), skipIncomplete: input("skip-incomplete").checked };
  }

  private chosen(id: string): Listed | undefined {
    return this.columns[Number(choice(id).value)];
  }

  private list(id: string, label: string, chosen: string | undefined, others: Content): Content {
    const options = this.columns.map(
      ({ heading }, place) => html`<option value="${place}"${heading === chosen && " selected"}>${heading}</option>`,
    );
    return html`<select id="${id}" aria-label="${label}">${others}${options}</select>`;
  }
}
