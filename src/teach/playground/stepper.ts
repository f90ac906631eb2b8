/** Moves through a finished solve, by buttons, keys or the tree, and draws every view at the step. */
import { figure } from "../explain/wording.js";
import { element, fill, input, widthOf } from "./dom.js";
import { type Film, nodesOf, PANELS } from "./film.js";
import { TreeView } from "./views/tree.js";

/** Long enough to see what moved. Whoever wants to read the caption steps by hand. */
const PLAY_MILLISECONDS = 1200;
const BUTTON_OF_KEY: Readonly<Record<string, string>> = {
  Home: "first",
  End: "last",
  ArrowLeft: "previous",
  ArrowRight: "next",
  "Shift+ArrowLeft": "previous-node",
  "Shift+ArrowRight": "next-node",
};

/** Scrolls a wide tableau sideways, and leaves the page where it is. */
function revealPivot(): void {
  const pivot = element("tableau").querySelector(".pivot");
  const box = pivot?.closest(".scroll");
  if (pivot && box) box.scrollLeft = pivot.getBoundingClientRect().right - box.getBoundingClientRect().right;
}

export class Stepper {
  private film: Film | undefined = undefined;
  /** The steps at which nodes open. */
  private openings: number[] = [];
  private readonly tree = new TreeView((step) => this.jump(step));
  private index = 0;
  private timer: ReturnType<typeof setInterval> | undefined = undefined;

  constructor() {
    const moves: Readonly<Record<string, () => number>> = {
      first: () => 0,
      previous: () => this.index - 1,
      "previous-node": () => this.openings.findLast((index) => index < this.index) ?? 0,
      next: () => this.index + 1,
      "next-node": () => this.openings.find((index) => index > this.index) ?? Infinity,
      last: () => Infinity,
    };
    for (const [id, target] of Object.entries(moves)) element(id).onclick = () => this.jump(target());
    element("step").oninput = () => this.jump(input("step").valueAsNumber - 1);
    element("threshold").onchange = () => this.show(this.index);
    element("play").onclick = () => this.play(this.timer === undefined);
    addEventListener("resize", () => this.show(this.index));
    document.addEventListener("keydown", (event) => {
      const id = BUTTON_OF_KEY[`${event.shiftKey ? "Shift+" : ""}${event.key}`];
      // Fields and parts that scroll have their own use for these keys.
      const taken = (event.target as Element).matches(
        "input:not([type=checkbox],[type=file]), select, textarea, [role=tab], [tabindex]",
      );
      if (
        id === undefined ||
        taken ||
        element("views").offsetParent === null ||
        event.altKey ||
        event.ctrlKey ||
        event.metaKey
      )
        return;
      event.preventDefault();
      this.jump(moves[id]());
    });
  }

  /** Hides the last solve, which belongs to another tab. */
  clear(): void {
    element("views").hidden = true;
    fill("summary", "");
  }

  /** Shows the end of a new solve. */
  load(film: Film): void {
    this.film = film;
    element("views").hidden = false;
    this.openings = nodesOf(film.roots)
      .map(({ history }) => history[0].step)
      .sort((a, b) => a - b);
    const shown = PANELS.filter((panel) => (panel === "tree" ? film.roots.length > 0 : panel in film.views));
    for (const panel of PANELS) (element(panel).closest(".panel") as HTMLElement).hidden = !shown.includes(panel);
    for (const id of ["previous-node", "next-node"]) element(id).hidden = film.roots.length === 0;
    element("panels").dataset.shown = shown.join(" ");
    this.tree.load(film.roots);
    input("step").max = String(film.length);
    this.jump(Infinity);
  }

  private get last(): number {
    return (this.film?.length ?? 1) - 1;
  }

  private jump(index: number): void {
    this.play(false);
    this.show(index);
  }

  private play(on: boolean): void {
    clearInterval(this.timer);
    this.timer = undefined;
    element("play").textContent = on ? "Pause" : "Play";
    if (!on) return;
    this.show(this.index === this.last ? 0 : this.index + 1);
    this.timer = setInterval(
      () => (this.index + 1 < this.last ? this.show(this.index + 1) : this.jump(this.last)),
      PLAY_MILLISECONDS,
    );
  }

  private show(index: number): void {
    const { film, last } = this;
    // A hidden panel has no width to be drawn at.
    if (film === undefined || element("views").offsetParent === null) {
      this.play(false);
      return;
    }
    this.index = Math.max(0, Math.min(last, index));
    input("step").value = String(this.index + 1);
    element("position").textContent = `Step ${figure(this.index + 1)} of ${figure(last + 1)}`;
    // A disabled button would lose the focus, and strand a user of the keyboard.
    for (const id of ["first", "previous", "previous-node"])
      element(id).setAttribute("aria-disabled", String(this.index === 0));
    for (const id of ["last", "next", "next-node"])
      element(id).setAttribute("aria-disabled", String(this.index === last));
    fill("caption", film.caption(this.index));
    for (const [panel, view] of Object.entries(film.views)) fill(panel, view(this.index, widthOf(panel)));
    if (film.roots.length > 0) this.tree.show(this.index, film.nodeAt(this.index));
    revealPivot();
  }
}
