/** Moves through a finished solve, by buttons, keys or the tree, and draws every view at the step. */
import type { Instance } from "../../dtrap/instance.js";
import type { Result } from "../../dtrap/result.js";
import { pointAt, type Step, storyOf } from "../explain/steps.js";
import { figure } from "../explain/wording.js";
import type { Recorder } from "../trace/recorder.js";
import type { TreeNode } from "../trace/replay.js";
import { element, fill, offer } from "./dom.js";
import { captionView, endingView, tableauView } from "./sites/summary.js";
import { boundsView, ScenarioView } from "./views/scenarios.js";
import { TreeView } from "./views/tree.js";

export interface Solved {
  readonly instance: Instance;
  readonly result: Result;
  readonly recorder: Recorder;
}

const PLAY_MILLISECONDS = 900;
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
  const box = element("tableau");
  box.scrollLeft = 0;
  const edge = box.querySelector(".pivot")?.getBoundingClientRect().right ?? 0;
  box.scrollLeft = edge - box.getBoundingClientRect().right;
}

/** A solve's steps, with one more for its ending, and what draws them. */
class Film {
  readonly steps: readonly Step[];
  /** The steps at which nodes open. */
  readonly openings = new Map<TreeNode, number>();
  private readonly tree: TreeView;
  private readonly scenarios: ScenarioView;

  constructor(private readonly solved: Solved) {
    const { steps, roots } = storyOf(solved.recorder.events);
    const { objective, bound } = solved.result;
    const ending: Step = {
      ...{ events: [], trial: false, node: undefined, round: undefined, at: Infinity, passes: 0, rounds: 0 },
      tableau: steps.findLast(({ events }) => events[0].type === "root")?.tableau,
      point: { values: steps.at(-1)?.answer ?? [], tight: [] },
      answer: [],
      objective: objective ?? Infinity,
      bound: bound ?? -Infinity,
    };
    this.steps = [...steps, ending];
    steps.forEach(({ events, node }, index) => {
      if (node && events[0].type === "node") this.openings.set(node, index);
    });
    this.tree = new TreeView(roots);
    this.scenarios = new ScenarioView(solved.instance);
  }

  draw(index: number): void {
    const { result, recorder } = this.solved;
    const step = this.steps[index];
    const event = step.events.at(0);
    const threshold = element<HTMLSelectElement>("threshold").value;
    fill("caption", event ? captionView(step) : endingView(result, recorder.capped));
    fill(
      "tree",
      this.tree.draw(step, (node) => this.openings.get(node) ?? 0),
    );
    fill("bounds", boundsView(this.steps, index));
    fill("tableau", tableauView(step));
    revealPivot();
    const atAnswer = event === undefined ? result.objective !== null : event.type === "answer";
    const point = event?.type === "answer" ? { values: step.answer, tight: [] } : pointAt(step);
    fill(
      "scenarios",
      this.scenarios.draw(point, threshold, atAnswer ? "The answer" : event ? "This point" : "No sites"),
    );
  }
}

export class Stepper {
  private film: Film | undefined = undefined;
  private index = 0;
  private timer: ReturnType<typeof setInterval> | undefined = undefined;

  constructor() {
    const openings = () => [...(this.film?.openings.values() ?? [])];
    const moves: Readonly<Record<string, () => number>> = {
      first: () => 0,
      previous: () => this.index - 1,
      "previous-node": () => openings().findLast((index) => index < this.index) ?? 0,
      next: () => this.index + 1,
      "next-node": () => openings().find((index) => index > this.index) ?? Infinity,
      last: () => Infinity,
    };
    for (const [id, target] of Object.entries(moves)) element(id).onclick = () => this.jump(target());
    element("step").oninput = () => this.jump(element<HTMLInputElement>("step").valueAsNumber - 1);
    element("threshold").onchange = () => this.show(this.index);
    element("play").onclick = () => this.play(this.timer === undefined);
    element("tree").onclick = ({ target }) => {
      const step = (target as SVGElement).dataset.step;
      if (step !== undefined) this.jump(Number(step));
    };
    document.addEventListener("keydown", (event) => {
      const id = BUTTON_OF_KEY[`${event.shiftKey ? "Shift+" : ""}${event.key}`];
      // Fields and parts that scroll have their own use for these keys.
      const taken = (event.target as Element).matches("input:not([type=checkbox],[type=file]), select, [tabindex]");
      if (id === undefined || taken || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      this.jump(moves[id]());
    });
  }

  /** Shows the end of a new solve. */
  load(solved: Solved): void {
    this.film = new Film(solved);
    offer(
      "threshold",
      solved.instance.thresholds.map(({ name }) => name),
    );
    element<HTMLInputElement>("step").max = String(this.film.steps.length);
    this.jump(Infinity);
  }

  private get last(): number {
    return (this.film?.steps.length ?? 1) - 1;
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
    const { last } = this;
    this.index = Math.max(0, Math.min(last, index));
    element<HTMLInputElement>("step").value = String(this.index + 1);
    element("position").textContent = `Step ${figure(this.index + 1)} of ${figure(last + 1)}`;
    // A disabled button would lose the focus, and strand a user of the keyboard.
    for (const id of ["first", "previous", "previous-node"])
      element(id).setAttribute("aria-disabled", String(this.index === 0));
    for (const id of ["last", "next", "next-node"])
      element(id).setAttribute("aria-disabled", String(this.index === last));
    this.film?.draw(this.index);
  }
}
