/** The real engine's recorded solve as a film, for a DTRAP problem or a general model. */
import { type Content, html } from "../../report/html/markup.js";
import { note } from "../../report/html/page.js";
import { headingOf, narrate, nodeTitle } from "../explain/narrate.js";
import { type Step, storyOf } from "../explain/steps.js";
import { tableauBlocks } from "../explain/tableau.js";
import { type Block, type Naming, within, worth } from "../explain/wording.js";
import type { Recorder } from "../trace/recorder.js";
import type { TreeNode } from "../trace/replay.js";
import type { Film, FilmNode, NodeState } from "./film.js";
import { blocksView, inlineView } from "./views/blocks.js";
import { boundsView } from "./views/bounds.js";

export const HOW_TO_STEP = "Press Start, and then Next or →, to follow the solve step by step.";

interface Ending {
  readonly status: string;
  /** In the user's own sign. */
  readonly objective: number | null;
  readonly bound: number | null;
  /** Shown at the last step, in place of a tableau. */
  readonly blocks?: readonly Block[];
}

export class EngineFilm implements Film {
  /** The solve's steps, and one more, with no event, for its ending. */
  readonly steps: readonly Step[];
  readonly roots: FilmNode[] = [];
  readonly views: Film["views"] = { tableau: (index) => this.tableauView(this.steps[index]) };
  private readonly nodes = new Map<TreeNode | undefined, FilmNode>();

  constructor(
    private readonly recorder: Recorder,
    private readonly naming: Naming,
    private readonly ending: Ending,
  ) {
    const { steps } = storyOf(recorder.events);
    const last: Step = {
      ...{ events: [], trial: false, node: undefined, round: undefined, passes: 0, rounds: 0 },
      tableau: steps.findLast(({ events }) => events[0].type === "root")?.tableau,
      point: { values: steps.at(-1)?.answer ?? [], tight: [] },
      answer: [],
      objective: ending.objective === null ? Infinity : naming.sign * ending.objective,
      bound: ending.bound === null ? -Infinity : naming.sign * ending.bound,
    };
    this.steps = [...steps, last];
    for (const [index, step] of steps.entries()) this.grow(step, index);
    if (naming.variableCount === undefined || this.roots.length > 0) {
      this.views.bounds = (index, width) => boundsView(this.steps, index, naming, width);
    }
  }

  get length(): number {
    return this.steps.length;
  }

  nodeAt(index: number): FilmNode | undefined {
    return this.nodes.get(this.steps[index].node);
  }

  caption(index: number): Content {
    const step = this.steps[index];
    const event = step.events.at(0);
    if (event === undefined) {
      const capped = "Only the first part of so long a search is kept, and then its answers and bounds.";
      return html`<b>${this.ending.status}.</b> ${this.recorder.capped && capped} ${HOW_TO_STEP}`;
    }
    const title = headingOf(step, this.naming);
    return [
      inlineView([title ?? [], narrate(step, this.naming)].flat()),
      event.type === "node" && "The simplex solves its relaxation.",
    ];
  }

  private grow({ events: [event], node, rounds }: Step, step: number): void {
    if (node === undefined) return;
    const { naming } = this;
    if (event.type === "node") {
      const parent = this.nodes.get(node.parent);
      const root = naming.variableCount === undefined ? `round ${rounds}` : this.roots.length > 0 ? "restart" : "root";
      const label = event.variable === null ? root : within(naming.variable(event.variable), event);
      const grown = { label, title: nodeTitle(event, naming), parent, children: [], history: [] };
      const elder = node.parent?.children[0].opening;
      const lower = elder !== undefined && (event.lower ?? -Infinity) < (elder.lower ?? -Infinity);
      (parent?.children ?? this.roots)[lower ? "unshift" : "push"](grown);
      this.nodes.set(node, grown);
    }
    const { history = [] } = this.nodes.get(node) ?? {};
    const mark = (state: NodeState, detail = history.at(-1)?.detail ?? "") => history.push({ step, state, detail });
    if (event.type === "node") mark("open");
    else if (event.type === "relaxed") mark("open", worth(event.bound, naming));
    else if (event.type === "branch") mark("branched");
    else if (event.type === "close")
      mark(event.reason, event.bound === null ? event.reason : worth(event.bound, naming));
  }

  private tableauView(step: Step): Content {
    const { tableau, events } = step;
    if (events.length === 0 && this.ending.blocks) return blocksView(this.ending.blocks);
    if (tableau === undefined) {
      return note(
        "No tableau is kept for this step. One appears as the simplex starts work, in all but the later part of a long solve.",
      );
    }
    const subject = events.length === 0 && "The root's last tableau. ";
    return [
      note([subject, "How each line changes when a column rises by 1. Orange values are out of limits."]),
      blocksView([
        ...tableauBlocks(step, tableau, this.naming),
        ...narrate(step, this.naming).filter(({ kind }) => kind === "table"),
      ]),
    ];
  }
}
