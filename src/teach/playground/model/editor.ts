/** The box in which a model is typed, with line numbers and a fault shown at its line. */
import type { InputError } from "../../../base/errors.js";
import { withCommas } from "../../../base/limits.js";
import { html } from "../../../report/html/markup.js";
import { announce, element, fill } from "../dom.js";

/** A browser is slow to lay out more characters than this, so a longer file is solved without being shown. */
const LONGEST_TEXT = 200_000;

export class Editor {
  private readonly box = element<HTMLTextAreaElement>("model-text");
  private unshown: string | undefined = undefined;

  constructor() {
    this.box.addEventListener("input", () => {
      this.unshown = undefined;
      this.mark();
    });
    this.box.onscroll = () => {
      element("line-numbers").style.translate = `0 ${-this.box.scrollTop}px`;
    };
  }

  get text(): string {
    return this.unshown ?? this.box.value;
  }

  set text(text: string) {
    this.unshown = text.length > LONGEST_TEXT ? text : undefined;
    this.box.value = this.unshown ? "" : text;
    this.box.placeholder = this.unshown
      ? `This model's ${withCommas(text.length)} characters are too many to edit here.`
      : "Maximize\n 3 x + 2 y\nSubject To\n x + y <= 4\nEnd";
    this.mark();
  }

  /** Without a fault, clears the last one. */
  mark(fault?: InputError): void {
    const { box } = this;
    const count = box.value.split("\n").length;
    const line = Math.min(count, fault?.place.line ?? 0);
    fill(
      "line-numbers",
      Array.from({ length: count }, (_, k) => html`<div${k + 1 === line && html` class="fault"`}>${k + 1}</div>`),
    );
    box.style.setProperty("--fault", String(line > 0 ? line - 1 : -9));
    box.setAttribute("aria-invalid", String(fault !== undefined));
    announce("model-error", fault?.message.replace(/^line/, "Line"));
    if (line > 0 && document.activeElement !== box)
      box.scrollTop = (box.scrollHeight * (line - 1)) / count - box.clientHeight / 2;
  }
}
