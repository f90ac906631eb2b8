/** An .xlsx workbook: a zip archive of XML parts, one for each sheet, with its strings and styles apart (ECMA-376). */
import { InputError, type InputPlace } from "../../base/errors.js";
import type { DecimalMark } from "../table/numbers.js";
import { bytesOf, type ReadOptions } from "../text.js";
import { richText, type SheetContext, type SheetText, sheetText } from "./sheet.js";
import { numberWriters } from "./styles.js";
import { attribute, BrokenXml, elements } from "./xml.js";
import { damaged, unpack, unpackNow, type ZipEntry, zipEntries } from "./zip.js";

/** Parts that hold no cell, and may be large. */
const UNNEEDED = /\/(?:pivotCache|drawings|charts|theme|externalLinks|calcChain|comments)/i;

export function isWorkbook(input: unknown): boolean {
  if (typeof input !== "object" || input === null || input instanceof Workbook) return input instanceof Workbook;
  return String.fromCharCode(...bytesOf(input).subarray(0, 4)) === "PK\x03\x04";
}

/** Unpacks a workbook, for any reader of tables. In Node, the readers also take its bytes as they are. */
export async function openWorkbook(input: Uint8Array | ArrayBuffer, { file }: ReadOptions = {}): Promise<Workbook> {
  const parts = new Map<string, Uint8Array>();
  for (const entry of neededEntries(bytesOf(input, file), file)) parts.set(entry.name, await unpack(entry, { file }));
  return new Workbook(parts, file);
}

/** Undefined if the input is no workbook. */
export function workbookOf(input: unknown, file?: string): Workbook | undefined {
  if (input instanceof Workbook) return input;
  if (typeof input === "string" || !isWorkbook(bytesOf(input, file))) return undefined;
  const entries = neededEntries(bytesOf(input), file);
  return new Workbook(new Map(entries.map((entry) => [entry.name, unpackNow(entry, { file })])), file);
}

function neededEntries(bytes: Uint8Array, file?: string): ZipEntry[] {
  return zipEntries(bytes, (name) => /\.(?:xml|rels)$/i.test(name) && !UNNEEDED.test(name), { file });
}

export class Workbook {
  /** In the order of their tabs, with the hidden ones. */
  readonly sheetNames: readonly string[];
  /** Those that the workbook's owner sees. */
  readonly shownSheetNames: readonly string[];
  private readonly parts: ReadonlyMap<string, Uint8Array>;
  private readonly partOfSheet = new Map<string, string>();
  private readonly context: SheetContext;

  constructor(parts: ReadonlyMap<string, Uint8Array>, file?: string) {
    this.parts = new Map([...parts].map(([name, bytes]) => [name.toLowerCase(), bytes]));
    const shown: string[] = [];
    this.context = whole({ file }, () => {
      const main = this.linksFrom("").find(({ type }) => type === "officeDocument")?.target ?? "xl/workbook.xml";
      const book = this.part(main);
      const links = this.linksFrom(main);
      for (const sheet of elements(book, "sheet")) {
        const name = attribute(sheet, "name") ?? "";
        const link = links.find(({ id }) => id === attribute(sheet, "id"));
        if (link?.type !== "worksheet") continue;
        this.partOfSheet.set(name, link.target);
        if ((attribute(sheet, "state") ?? "visible") === "visible") shown.push(name);
      }
      const linked = (wanted: string) => this.part(links.find(({ type }) => type === wanted)?.target ?? "");
      const isSet = (element: string, name: string) => /1|true/.test(attribute(elements(book, element)[0], name) ?? "");
      return {
        strings: elements(linked("sharedStrings"), "si").map(({ content }) => richText(content)),
        writers: numberWriters(linked("styles"), isSet("workbookPr", "date1904") ? 1904 : 1900),
        uncalculated: isSet("calcPr", "fullCalcOnLoad"),
      };
    });
    this.sheetNames = [...this.partOfSheet.keys()];
    this.shownSheetNames = shown.length > 0 ? shown : this.sheetNames;
    if (this.sheetNames.length > 0) return;
    const reason = "is a zip archive or a workbook of another kind (.ods, .xlsb). Unpack it, or Save As .xlsx or CSV";
    throw new InputError(reason, { file });
  }

  /** For the reader of tables. */
  textOf(sheet: string, options: { file?: string; mark?: DecimalMark; mostRows?: number }): SheetText {
    const place = { file: options.file, sheet };
    const xml = this.part(this.partOfSheet.get(sheet) ?? "");
    if (xml === "") throw damaged(place);
    return whole(place, () => sheetText(xml, this.context, { ...options, place }));
  }

  private part(name: string): string {
    const bytes = this.parts.get(name.toLowerCase());
    const encoding = bytes?.[0] === 0xff ? "utf-16le" : bytes?.[0] === 0xfe ? "utf-16be" : "utf-8";
    return new TextDecoder(encoding).decode(bytes);
  }

  /** The parts that a part refers to. */
  private linksFrom(name: string): { id?: string; type?: string; target: string }[] {
    const folder = name.slice(0, name.lastIndexOf("/") + 1);
    return elements(this.part(`${folder}_rels/${name.slice(folder.length)}.rels`), "Relationship").map((link) => {
      const target = attribute(link, "Target") ?? "";
      return {
        id: attribute(link, "Id"),
        type: attribute(link, "Type")?.split("/").at(-1),
        target: (target.startsWith("/") ? target.slice(1) : folder + target).replace(
          /[^/]+\/\.\.\/|(?<![^/])\.\//g,
          "",
        ),
      };
    });
  }
}

function whole<Value>(place: InputPlace, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    throw error instanceof BrokenXml ? damaged(place) : error;
  }
}
