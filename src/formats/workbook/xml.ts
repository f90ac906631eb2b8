/** As much of XML as a workbook's parts need: elements that never hold one of their own name, under any prefix. */

export interface Element {
  readonly attributes: string;
  readonly content: string;
}

/** Thrown where an element is never closed. */
export class BrokenXml extends Error {}

const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };
const LARGEST_CODE_POINT = 0x10ffff;

/** A finder of the elements with this name. */
export function elementsNamed(name: string): (xml: string) => Generator<Element, void> {
  const opening = new RegExp(`<((?:\\w+:)?${name})(\\s(?:[^<>"]|"[^<"]*")*|/?)>`, "g");
  return function* (xml) {
    for (let at = 0; ; ) {
      opening.lastIndex = at;
      const match = opening.exec(xml);
      if (!match) return;
      const start = opening.lastIndex;
      at = match[2].endsWith("/") ? start : xml.indexOf(`</${match[1]}>`, start);
      if (at < 0) throw new BrokenXml();
      yield { attributes: match[2], content: xml.slice(start, at) };
    }
  };
}

export function elements(xml: string, name: string): Element[] {
  return [...elementsNamed(name)(xml)];
}

/** A reader of the attribute with this name. */
export function attributeNamed(name: string): (element: Element) => string | undefined {
  const pattern = new RegExp(`[\\s:]${name}\\s*=\\s*(?:"([^"]*)"|'([^']*)')`);
  return ({ attributes }) => {
    const match = pattern.exec(attributes);
    return match ? plainText(match[1] ?? match[2]) : undefined;
  };
}

export function attribute(element: Element | undefined, name: string): string | undefined {
  return element && attributeNamed(name)(element);
}

/** Undoes XML's escapes, and the workbook's own, such as _x000D_. */
export function plainText(xml: string): string {
  if (xml.startsWith("<![CDATA[")) return xml.slice("<![CDATA[".length, -"]]>".length);
  if (!xml.includes("&") && !xml.includes("_x")) return xml;
  return xml.replace(/&(?:([a-z]+)|#(\d+|x[\da-fA-F]+));|_(x[\da-fA-F]{4})_/g, (whole, name, code, own) => {
    if (name) return Object.hasOwn(ENTITIES, name) ? ENTITIES[name] : whole;
    const point = Number(`0${code ?? own}`);
    return point <= LARGEST_CODE_POINT ? String.fromCodePoint(point) : whole;
  });
}
