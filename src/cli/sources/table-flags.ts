/** The flags that read a site table as its owner keeps it. */
import { mustBe, repeated, switchFlag, toFraction, toNumber, type Values } from "../usage/flags.js";

function pairFlag<Value>(value: string, help: string, example: string, read: (text: string) => Value | undefined) {
  const parse = (text: string): readonly [name: string, value: Value] => {
    const [, name, rest] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
    const parsed = name === undefined ? undefined : read(rest);
    if (parsed === undefined) throw mustBe(`${value}, such as ${example}`, text);
    return [name.trim(), parsed];
  };
  return repeated({ value, help, parse });
}

/** A number, a percentage, or a fraction such as 1/1000 or 1/population. */
function toFactor(text: string): number | "1/population" | undefined {
  if (text.replaceAll(" ", "").toLowerCase() === "1/population") return "1/population";
  const [, above, below] = /^(.+)\/(.+)$/.exec(text) ?? [];
  const factor = above === undefined ? toFraction(text) : toNumber(above) / toNumber(below.replaceAll(",", ""));
  return Number.isNaN(factor) ? undefined : factor;
}

export const SITE_TABLE_FLAGS = {
  column: pairFlag(
    "FIELD=HEADING",
    "Read a site's field from this column. Given twice for id, the cells are joined by /.",
    "id=Country",
    String,
  ),
  set: pairFlag("FIELD=VALUE", "The value for every site that has none of its own.", "tpr=0.8", String),
  scale: pairFlag(
    "FIELD=FACTOR",
    "Multiply a field's cells: proportion=0.001 for a rate per 1,000, or proportion=1/population for a count of cases.",
    "proportion=0.001",
    toFactor,
  ),
  where: pairFlag(
    "HEADING=VALUE",
    "Keep only the rows with this value, or with != leave them out. Different headings must all match; one heading twice means either. * stands for any text.",
    "Year=2023",
    String,
  ),
  skipIncomplete: switchFlag("Leave out the rows with no value in a needed column, and name them."),
};

export type SiteTableValues = Values<typeof SITE_TABLE_FLAGS>;

/** As `readSites` takes them. A field that is given again takes the later value, but `id` takes all. */
export function siteOptionsOf({ column = [], set = [], scale = [], where = [], skipIncomplete }: SiteTableValues) {
  const listed = (pairs: readonly (readonly [string, string])[]) => {
    const key = (name: string) => name.toLowerCase().replace(/[\s_.-]/g, "");
    const alike = (name: string) => pairs.filter(([other]) => key(other) === key(name));
    return Object.fromEntries(pairs.map(([name]) => [alike(name)[0][0], alike(name).map(([, value]) => value)]));
  };
  const isId = ([field]: readonly [string, string]) => field.toLowerCase() === "id";
  const negated = where.filter(([heading]) => heading.endsWith("!"));
  return {
    columns: { ...Object.fromEntries(column.filter((pair) => !isId(pair))), ...listed(column.filter(isId)) },
    set: Object.fromEntries(set),
    scale: Object.fromEntries(scale),
    where: listed(where.filter((pair) => !negated.includes(pair))),
    whereNot: listed(negated.map(([heading, value]) => [heading.slice(0, -1).trim(), value])),
    skipIncomplete,
  };
}
