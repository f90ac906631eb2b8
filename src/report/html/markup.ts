/**
 * HTML and SVG as values. Invariant: text becomes markup only through `html`, which escapes everything put into it
 * that is not markup already. So no id, name or setting from a user can ever be read as a tag or an attribute.
 */

export class Markup {
  constructor(readonly text: string) {}
}

/** False, null and undefined stand for nothing, so that `condition && html`…`` works. */
export type Content = Markup | string | number | false | null | undefined | readonly Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (typeof content === "string") return content.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
  // A bare number is a coordinate or a count: figures for people are formatted first.
  if (typeof content === "number") return String(Math.round(content * 10) / 10);
  return content ? content.map(render).join("") : "";
}

export function html(parts: TemplateStringsArray, ...contents: readonly Content[]): Markup {
  return new Markup(parts.map((part, index) => part.replace(/\n\s*/g, "\n") + render(contents[index])).join(""));
}
