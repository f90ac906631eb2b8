import { readFileSync } from "node:fs";
import { deflateRawSync, gzipSync } from "node:zlib";
import seedrandom from "seedrandom";
import { describe, expect, test } from "vitest";
import { readAllocation } from "../../../src/formats/problem/allocation.js";
import { readResources } from "../../../src/formats/problem/resources.js";
import { readSites } from "../../../src/formats/problem/sites.js";
import { openWorkbook } from "../../../src/formats/workbook/workbook.js";

const saved = (writer) => readFileSync(new URL(`../../../fixtures/workbooks/${writer}.xlsx`, import.meta.url));
const OPTIONS = {
  columns: { id: "Crossing", population: "Travellers", proportion: "Best", cost: "Cost of a team" },
  scale: { population: 1000 },
  set: { tpr: 0.8, tnr: 0.9 },
  skipIncomplete: true,
};

/** An archive of these parts. `size` overrides what its directory says of each. */
function zip(parts, size?) {
  const [bodies, directory] = [[], []];
  let offset = 0;
  for (const [name, text] of Object.entries(parts)) {
    const [data, path] = [Buffer.from(text), Buffer.from(name)];
    const packed = deflateRawSync(data);
    const [local, entry] = [Buffer.alloc(30), Buffer.alloc(46)];
    local.writeUInt32LE(0x04034b50);
    local.writeUInt16LE(path.length, 26);
    entry.writeUInt32LE(0x02014b50);
    entry.writeUInt16LE(8, 10);
    gzipSync(data).subarray(-8, -4).copy(entry, 16);
    entry.writeUInt32LE(packed.length, 20);
    entry.writeUInt32LE(size ?? data.length, 24);
    entry.writeUInt16LE(path.length, 28);
    entry.writeUInt32LE(offset, 42);
    bodies.push(local, path, packed);
    directory.push(entry, path);
    offset += 30 + path.length + packed.length;
  }
  const end = Buffer.alloc(22);
  end.writeUInt32LE(0x06054b50);
  end.writeUInt32LE(offset, 16);
  return Buffer.concat([...bodies, ...directory, end]);
}

/** The parts of a workbook with a sheet for each list of rows, under a namespace prefix and with no cell references. */
function partsOf(sheets, more = "") {
  const names = Object.keys(sheets);
  const cell = (value) =>
    typeof value === "number"
      ? `<x:c><x:v>${value}</x:v></x:c>`
      : value.startsWith("<x:c")
        ? value
        : `<x:c t="inlineStr"><x:is>${value.startsWith("<") ? value : `<x:t>${value}</x:t>`}</x:is></x:c>`;
  const row = (cells) => (typeof cells === "string" ? cells : `<x:row>${cells.map(cell).join("")}</x:row>`);
  return {
    "xl/workbook.xml": `<sheets>${names.map((name, k) => `<sheet name="${name}" sheetId="9" r:id="s${k}"/>`).join("")}</sheets>${more}`,
    "xl/_rels/workbook.xml.rels": names
      .map((_, k) => `<Relationship Id="s${k}" Type="a/worksheet" Target="/xl/${k}.xml"/>`)
      .join(""),
    ...Object.fromEntries(
      names.map((name, k) => [`xl/${k}.xml`, `<x:sheetData>${sheets[name].map(row).join("")}</x:sheetData>`]),
    ),
  };
}

const HEAD = ["id", "viability"];
const book = (rows, more?) => zip(partsOf({ Staff: [HEAD, ...rows] }, more));

describe("a workbook with a cover, a title, merged cells, formats and notes", () => {
  const first = {
    id: "Alder Bridge",
    population: 1_240_000,
    cost: 48_000,
    proportion: 0.0013,
    tpr: 0.8,
    tnr: 0.9,
    tags: {
      Region: "North",
      Code: "007",
      "Suspected share Low": "0.1%",
      "Suspected share High": "0.2%",
      Surveyed: "2024-02-28",
    },
  };

  test("is read as LibreOffice saves it, opened or as bytes", async () => {
    const sites = readSites(await openWorkbook(saved("libreoffice")), OPTIONS);
    expect(sites[0]).toEqual(first);
    expect(sites.map(({ id, cost, tags }) => [id, cost, tags.Region])).toEqual([
      ["Alder Bridge", 48_000, "North"],
      ["Birch & Ford", 31_000, "North"],
      ["Cedar Gap", 42_500, "North"],
      ["Cañada", 36_000, "East"],
    ]);
    expect(readSites(new Uint8Array(saved("libreoffice")).buffer, OPTIONS)).toEqual(sites);
  });

  test("is read as openpyxl saves it, but for a formula that was never worked out", () => {
    expect(() => readSites(saved("openpyxl"), OPTIONS)).toThrow(
      /sheet "Table 3 & notes", row 6, column "Cost of a team": the formula has no saved value/,
    );
    expect(readSites(saved("openpyxl"), { ...OPTIONS, where: { Surveyed: "2024-02-28" } })[0]).toEqual(first);
  });

  test("gives each reader its own sheet, and a hidden one only by name", () => {
    const staff = [
      { id: "Team 1", viability: 0.9 },
      { id: "Team 2", viability: 0.55 },
    ];
    expect(readResources(saved("openpyxl"))).toEqual(staff);
    expect(readResources(saved("libreoffice"), { sheet: "old staff" })).toEqual(staff);
    expect(() => readResources(saved("openpyxl"), { sheet: "Staf" })).toThrow(/did you mean "Staff".*"Read me"/);
  });
});

test("two sheets with the needed columns are the user's to choose between", () => {
  const both = zip(partsOf({ 2023: [HEAD, ["a", 1]], 2024: [HEAD, ["b", 1]] }));
  expect(() => readResources(both)).toThrow(/"2023", "2024" each have the needed columns.*--sheet/);
  expect(readAllocation(both, { sheet: "2024" })).toEqual([{ id: "b", units: 1 }]);
});

test("inline strings lose their raised marks and their guides, and numbers their noise", () => {
  const marked =
    '<x:r><x:t xml:space="preserve">A &amp; </x:t></x:r><x:r><x:t>B_x000D_</x:t></x:r><x:r><x:rPr><x:vertAlign val="superscript"/></x:rPr><x:t>1</x:t></x:r>';
  const guided = "<x:t>&#x6771;京</x:t><x:rPh><x:t>とうきょう</x:t></x:rPh>";
  expect(
    readResources(
      book([
        [marked, 0.1 + 0.2],
        [guided, 1e-7],
        ['say "x"', 1],
      ]),
    ),
  ).toEqual([
    { id: "A & B", viability: 0.3 },
    { id: "東京", viability: 1e-7 },
    { id: 'say "x"', viability: 1 },
  ]);
});

test("numbers typed as text have their own decimal mark, which is never guessed", () => {
  expect(
    readResources(
      book([
        ["a", "0,25"],
        ["b", 0.125],
      ]),
    ).map(({ viability }) => viability),
  ).toEqual([0.25, 0.125]);
  const sites = zip(
    partsOf({
      Sites: [
        ["id", "population"],
        ["a", "1.234"],
        ["b", 2.125],
      ],
    }),
  );
  const set = { cost: 1, proportion: 0.5, tpr: 1, tnr: 1 };
  expect(() => readSites(sites, { set })).toThrow(/row 2.*could be 1.234 or 1234/);
  expect(readSites(sites, { set, decimal: "comma" }).map(({ population }) => population)).toEqual([1234, 2.125]);
});

test("a 0 that a library saved for every formula is not taken for its value", () => {
  const rows = [["a", "<x:c><x:f>1/2</x:f><x:v>0</x:v></x:c>"]];
  expect(() => readResources(book(rows, '<calcPr fullCalcOnLoad="1"/>'))).toThrow(/no saved value/);
});

test("a sheet that claims a million rows, and merges them all, is as quick to read as its cells are few", () => {
  const far =
    '<x:row r="1048575"><x:c r="XFD1048575" s="1"/></x:row><x:row r="1048576"/><x:mergeCell ref="A2:XFD1048576"/>';
  expect(readResources(book([["a", 1], far]))).toEqual([{ id: "a", viability: 1 }]);
});

describe("a workbook that cannot be read", () => {
  const parts = partsOf({ Staff: [HEAD, ["a", 1]] });

  test.each([
    ["claims to unpack past the limit", zip(parts, 400_000_000), /past the limit of 500,000,000 bytes/],
    ["unpacks to more than it claims", zip(parts, 10), /damaged/],
    ["is cut off", zip(parts).subarray(0, 300), /damaged/],
    ["leaves a row open", book(["<x:row><x:c>"]), /sheet "Staff".*damaged/],
    ["is another kind of archive", zip({ "content.xml": "" }), /another kind/],
  ])("says so if it %s", async (_, bytes, message) => {
    expect(() => readResources(bytes)).toThrow(message);
    await expect(openWorkbook(bytes).then((opened) => readResources(opened))).rejects.toThrow(message);
  });

  test("never fails in any other way, wherever it is damaged", () => {
    const random = seedrandom.alea("workbook");
    const pick = (length) => Math.floor(random() * length);
    for (let round = 0; round < 300; round++) {
      const name = Object.keys(parts)[pick(3)];
      const at = pick(parts[name].length);
      const bytes = zip({
        ...parts,
        [name]: parts[name].slice(0, at) + '<>"/&9'[pick(6)] + parts[name].slice(at + pick(9)),
      });
      if (round % 2) bytes[pick(bytes.length)] = pick(256);
      try {
        readResources(bytes);
      } catch (error) {
        expect(error.name, error.stack).toBe("InputError");
      }
    }
  });
});
