import { describe, expect, test } from "vitest";
import { InputError } from "../../../src/base/errors.js";
import { LIMITS } from "../../../src/base/limits.js";
import { AMOUNT, parseNumber, RATE } from "../../../src/formats/table/numbers.js";
import { Table } from "../../../src/formats/table/table.js";

const ID = { heading: "id" };
const SIZE = { heading: "crew_size", range: AMOUNT };
const SHARE = { heading: "share", range: RATE };
const NOTE = { heading: "note", optional: true };

function read(input, options = {}) {
  const warnings = [];
  const table = new Table(input, [ID, SIZE, SHARE, NOTE], {
    file: "t.csv",
    warn: (text) => warnings.push(text),
    ...options,
  });
  return { ids: table.ids(ID), sizes: [...table.numbers(SIZE)], shares: [...table.numbers(SHARE)], warnings };
}

function failure(input, options?) {
  try {
    read(input, options);
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    return error.message;
  }
  throw new Error("it was read");
}

const HEAD = "id,crew_size,share\n";
const CLEAN = `${HEAD}007,1234,0.484\nCôte€,12.5,1\n`;
const EXPECTED = { ids: ["007", "Côte€"], sizes: [1234, 12.5], shares: [0.484, 1], warnings: [] };
const utf32 = (text) => new Uint8Array(Uint32Array.from(text, (letter: string) => letter.codePointAt(0)).buffer);

describe("the same table, saved in another way", () => {
  test.each(
    Object.entries({
      "UTF-8": Buffer.from(CLEAN),
      "UTF-8 with a mark": Buffer.from(`\ufeff${CLEAN}`),
      "a string with a mark": `\ufeff${CLEAN}`,
      "UTF-16": Buffer.from(`\ufeff${CLEAN}`, "utf16le"),
      "UTF-16, big end first": Buffer.from(`\ufeff${CLEAN}`, "utf16le").swap16(),
      "UTF-16 with no mark": Buffer.from(CLEAN, "utf16le"),
      "UTF-32": utf32(`\ufeff${CLEAN}`),
      "Windows-1252": Buffer.from(CLEAN.replace("€", "\x80"), "latin1"),
      "Windows line ends": Buffer.from(CLEAN.replaceAll("\n", "\r\n")),
      "old Mac line ends": Buffer.from(CLEAN.replaceAll("\n", "\r")),
      "no last line end": CLEAN.trim(),
      tabs: CLEAN.replaceAll(",", "\t"),
      "semicolons and points": CLEAN.replaceAll(",", ";"),
      "decimal commas and grouped thousands": "id;crew_size;share\n007;1.234;0,484\nCôte€;12,5;1\n",
      "quoted decimal commas": `${HEAD}007,1234,"0,484"\nCôte€,"12,5",1\n`,
      "quoted thousands": `${HEAD}007,"1,234",0.484\nCôte€,12.5,1\n`,
      "thousands with a narrow space": "id;crew_size;share\n007;1\u202f234;48,4\u00a0%\nCôte€;12,5;100 %\n",
      "percentages and exponents": `${HEAD}007,1.234E+03,48.4%\nCôte€,125e-1,100%\n`,
      "full-width digits": `${HEAD}007,１２３４,0.484\nCôte€,12.5,1\n`,
      "spaces and quotes": ' id , crew_size , "share" \n "007" , 1234 ,"0.484"\n Côte€\u00a0, 12.5, 1 \n',
      "a formula that keeps zeros": `${HEAD}="007",1234,0.484\nCôte€,12.5,1\n`,
      "other headings and order": "SHARE,Crew Size,other,#ID\n0.484,1234,x,007\n1,12.5,y,Côte€\n",
      "a title": `Vessels, by "size\n,,\n\n${CLEAN}`,
      "a sep line": `sep=:\n${CLEAN.replaceAll(",", ":")}`,
      "a code fence": `\`\`\`csv\n${CLEAN}\`\`\`\n`,
      "empty rows and columns": 'id,crew_size,share,,\n\n007,1234,0.484,,\n,,,,\n  \nCôte€,12.5,1,,,,\n"","",""\n',
      "pandas' row numbers": ",id,crew_size,share\n0,007,1234,0.484\n1,Côte€,12.5,1\n",
      "R's write.table": '"id"\t"crew_size"\t"share"\n"1"\t"007"\t1234\t0.484\n"2"\t"Côte€"\t12.5\t1\n',
      "line breaks in quotes": 'id,"crew\nsize",note,share\n007,1234,"a,\r\n""b""",0.484\nCôte€,12.5,5" hook,1\n',
    }),
  )("%s", (_, input) => expect(read(input)).toEqual(EXPECTED));

  test("a large table reads the same through both scans", () => {
    const rows = Array.from({ length: 4000 }, (_, k) =>
      k % 500 ? `v${k};${k},5;0,${k};x` : `\n"v${k}";1.000;5%;"a;b"`,
    );
    const text = `id;crew_size;share;note\n${rows.join("\n")}`;
    expect(read(text)).toEqual(read(text, { kernels: "plain" }));
    expect(read(text).sizes.slice(499, 501)).toEqual([499.5, 1000]);
    expect(failure(`${text}\nv77;1;1;x`)).toMatch(/line 4010, column "id": "v77" is on line 80 too/);
  });
});

test.each([
  ["Windows-1251", "\xcf\xee\xf0\xf2", "\n"],
  ["GBK", "\xb8\xdb\xbf\xda", "\r\n"],
  ["UTF-8 with a stray byte", "C\xc3\xb4te No\xeb", "\n"],
])("%s is not taken for Windows-1252 in silence", (_, id, end) => {
  const { warnings } = read(Buffer.from(`${HEAD}a,1,1\n${id},1,1\n`.replaceAll("\n", end), "latin1"));
  expect(warnings).toEqual([expect.stringMatching(/^t.csv, line 3: .*Windows-1252.*save it again as UTF-8/)]);
});

describe("the decimal mark", () => {
  const table = (size, share, note = "") => `id;crew_size;share;note\na;${size};1;\nb;2;${share};${note}\n`;
  test("is settled by a later value, by a rate's range, by another column or by the option", () => {
    expect(read(table("1,234", "0,484")).sizes[0]).toBe(1.234);
    expect(read(table("1,234", "0.484")).sizes[0]).toBe(1234);
    expect(read(table("1,234", "1,000")).sizes[0]).toBe(1.234);
    expect(read(table("1.234", "1", "2,5").replace("note", "other")).sizes[0]).toBe(1234);
    expect(read(table("1,234", "1"), { decimal: "point" }).sizes[0]).toBe(1234);
    expect(() => read(table("1,234", "1"), { decimal: "," })).toThrow(/decimal.*point.*comma/);
    expect(read(`${HEAD}a,1.234,1\n`).sizes[0]).toBe(1.234);
  });

  test("is never guessed", () => {
    for (const text of [
      table("1,234", "50%"),
      table("1.234", "1"),
      `${HEAD}a,"1,234",1\n`,
      "id;crew_size;share\n1,2;1.234;1\n",
    ]) {
      expect(failure(text)).toMatch(/^t.csv, line 2, column "crew_size": "1.234" could be 1.234 or 1234/);
    }
    expect(failure(table("1.5", "0,484"))).toMatch(/line 3, column "share".* is a point, as line 2 shows/);
  });

  test.each(["1,23", "12,34.5", "0,123.5", "1.2.3", "0x10", "1e", "Infinity", "1 2", "5 kg", "-", "1_000"])(
    "%s is no number",
    (cell) => expect(parseNumber(cell, ".")).toBeNaN(),
  );
});

describe("a fault is named with its place", () => {
  test.each([
    ["", /holds no table/],
    ["id,crew_sise,share\na,1,1\n", /line 1: no column "crew_size" \(is "crew_sise" meant for it\?\)/],
    ["a,1,1\n", /line 1: expected a header with the columns "id", "crew_size", "share"/],
    ["id,crew_size,share (%)\na,1,0.5\n", /no column "share"/],
    ["id,share,crew_size,Share\n", /line 1, column "Share": columns 2 and 4/],
    [`${HEAD}a,1,1\n\nb,many,1\n`, /line 4, column "crew_size": must be a number from 0 up, not "many"/],
    [`${HEAD}"a\nb",1,1\nc,1,1.2\n`, /line 4, column "share": must be a number from 0 to 1/],
    [`${HEAD}a,-1,1\n`, /line 2, column "crew_size"/],
    [`${HEAD}a,1e999,1\n`, /line 2, column "crew_size"/],
    [`${HEAD}a,5%,1\n`, /line 2, column "crew_size"/],
    [`${HEAD}a,NA,1\n`, /line 2, column "crew_size": the value is missing \(NA\)/],
    [`${HEAD},1,1\n`, /line 2, column "id": the cell is empty/],
    [`${HEAD}a,1,0,5\n`, /line 2: the row has 4 cells and the header has 3/],
    [`${HEAD}a,1\nb,1,1\n`, /line 2, column "share": the row has 2 cells/],
    ["id,crew_size,share,note\na,1,0.4", /line 2, column "note".*cut off/],
    [`${HEAD}"a,1,1\nb,1,1\n`, /line 2, column "id": a quote is never closed/],
    ['id,crew_size,share,other\na,1,1,"x\nb,1,1,"y"\n', /line 2.*a quote is never closed/],
    [Buffer.from("PK\x03\x04 zipped"), /workbook.*cut off or damaged/],
    [Buffer.from(`${HEAD}a,1,1\n\0\0`), /line 3: holds a zero byte/],
    [Buffer.from(`\ufeff${CLEAN}`, "utf16le").subarray(0, 21), /UTF-16 text but is cut off/],
    [Buffer.from(`\xef\xbb\xbf${HEAD}\xe9,1,1\n`, "latin1"), /line 2: is marked as UTF-8/],
  ])("%j", (input, message) => expect(failure(input)).toMatch(message));

  test("past a limit", () => {
    expect(failure("x".repeat(LIMITS.lineLength + 1))).toMatch(/line 1: past the limit .* characters/);
    expect(failure(",".repeat(LIMITS.columns))).toMatch(/line 1: past the limit .* columns/);
  });
});

test("no row is dropped or filled in without a warning", () => {
  const { ids, warnings } = read("x,1,1,y\nid,crew_size,share,note\n# checked\na,1,0.6\nb,2,0.7,\nTotal,3,1.3,\n");
  expect(ids).toEqual(["a", "b"]);
  expect(warnings.map((warning) => /line \d/.exec(warning)[0])).toEqual(["line 1", "line 3", "line 4", "line 6"]);
  expect(read(`${HEAD}a,1,0.1\nTotal,5,0.5\n`).ids).toEqual(["a", "Total"]);
});
