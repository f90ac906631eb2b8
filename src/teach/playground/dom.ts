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
