/** The few ways in which the playground touches its page. */
import { type Content, html } from "../../report/html/markup.js";

export function element<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

/** Text becomes markup only here, and so always by way of `html`, which escapes it. */
export function fill(id: string, content: Content): void {
  element(id).innerHTML = html`${content}`.text;
}

/** Shows a notice, or hides it if there is nothing to say. */
export function announce(id: string, message = ""): void {
  Object.assign(element(id), { textContent: message, hidden: message === "" });
}

/** Fills a list to choose from. The choice stays if it is still there, and is otherwise `preferred` or the first. */
export function offer(id: string, choices: readonly string[], preferred?: string): void {
  const select = element<HTMLSelectElement>(id);
  const chosen = [select.value, preferred].find((choice) => choice !== undefined && choices.includes(choice));
  select.replaceChildren(...choices.map((choice) => new Option(choice, choice, false, choice === chosen)));
}

export const input = (id: string) => element<HTMLInputElement>(id);
export const choice = (id: string) => element<HTMLSelectElement>(id);

/** A panel has no width while the window is being resized, and a drawing needs some. */
const LEAST_WIDTH = 200;

export const widthOf = (id: string) => Math.max(LEAST_WIDTH, element(id).clientWidth);

let ruler: CanvasRenderingContext2D | null | undefined;

/** In pixels, in the page's own font, so that a label can be given just the room that it needs. */
export function textWidth(text: string, size: number, weight = 400): number {
  ruler ??= document.createElement("canvas").getContext("2d");
  if (!ruler) return size * text.length;
  ruler.font = `${weight} ${size}px ${getComputedStyle(document.body).fontFamily}`;
  return ruler.measureText(text).width;
}

/** Hands the user a file that was made in the page. */
export function download(name: string, type: string, parts: Iterable<string>): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([...parts], { type }));
  link.download = name;
  link.click();
  // The browser reads the address only after this call has returned.
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
