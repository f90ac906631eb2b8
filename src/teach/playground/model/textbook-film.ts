/** Textbook mode as a film: each tableau in exact fractions, the tree and, with two variables, the picture. */
import { Clock, type Steps } from "../../../base/steps.js";
import type { NamedModel } from "../../../lp/model.js";
import type { Content } from "../../../report/html/markup.js";
import { type Block, figure } from "../../explain/wording.js";
import { objectiveAt } from "../../textbook/ending.js";
import type { Fraction } from "../../textbook/fraction.js";
import { Narrator } from "../../textbook/narrate.js";
import { constraintText } from "../../textbook/notation.js";
import type { Constraint } from "../../textbook/program.js";
import { type Ending, type TextbookOptions, textbookSteps } from "../../textbook/solve.js";
import type { SearchNode, TextbookStep } from "../../textbook/steps.js";
import { HOW_TO_STEP } from "../engine-film.js";
import type { Film, FilmNode, NodeState } from "../film.js";
import { blocksView, inlineView } from "../views/blocks.js";
import { Plot, type Scene } from "../views/plot.js";
import { boundStrip, type Spot, type Strip } from "../views/polygon.js";

/** A longer fraction is shown as a decimal, where there is little room. */
const LONGEST_FRACTION = 11;

export function brief(value: Fraction): string {
  return `${value}`.length <= LONGEST_FRACTION ? `${value}` : `≈ ${figure(value.toNumber())}`;
}

const spotOf = (point: readonly Fraction[]): Spot => point.map((value) => value.toNumber());

function stripOf({ name, terms, sense, limit }: Constraint) {
  const [lower, upper] = [sense === "≤" ? -Infinity : limit.toNumber(), sense === "≥" ? Infinity : limit.toNumber()];
  return { name, normal: spotOf(terms), lower, upper };
}

function branchesOf(node: SearchNode | undefined): Strip[] {
  return node?.branch ? [...branchesOf(node.parent), stripOf(node.branch)] : [];
}

/** Undefined if the signal stops it. */
export function* filmTextbook(
  model: NamedModel,
  options: TextbookOptions,
  signal: { readonly aborted: boolean },
): Steps<TextbookFilm | undefined> {
  const clock = new Clock(Infinity, signal);
  const steps: TextbookStep[] = [];
  for (const step of textbookSteps(model, options)) {
    steps.push(step);
    if (clock.due()) yield;
    if (clock.stopped) return undefined;
  }
  return new TextbookFilm(model, steps);
}

class TextbookFilm implements Film {
  readonly roots: FilmNode[] = [];
  readonly views: Film["views"] = { tableau: (index) => this.workingView(index) };
  private readonly narrator = new Narrator();
  private readonly nodes = new Map<SearchNode | undefined, FilmNode>();
  /** By step, the node that it speaks of. */
  private readonly present: (SearchNode | undefined)[] = [];

  constructor(
    model: NamedModel,
    private readonly steps: readonly TextbookStep[],
  ) {
    for (const [index, step] of steps.entries()) {
      this.narrator.number(step);
      this.present.push("node" in step ? step.node : step.type === "end" ? undefined : this.present.at(-1));
      this.grow(step, index);
    }
    if (model.columnCount !== 2) return;
    const plot = new Plot(model, this.scenes());
    this.views.plot = (index, width) => plot.draw(index, width);
  }

  get length(): number {
    return this.steps.length;
  }

  get ending(): Ending {
    return this.steps[this.length - 1] as Ending;
  }

  nodeAt(index: number): FilmNode | undefined {
    return this.nodes.get(this.present[index]);
  }

  /** The first step and the last have much to say, and say it beside the picture. */
  caption(index: number): Content {
    const step = this.steps[index];
    const words = this.narrator.words(step);
    if (step.type === "end") return [inlineView(words.slice(0, 2)), HOW_TO_STEP];
    return inlineView(step.type === "form" ? this.slackForm().slice(0, 2) : words);
  }

  private slackForm(): Block[] {
    const words = this.narrator.words(this.steps[0]);
    return words.slice(words.findLastIndex(({ kind }) => kind === "heading"));
  }

  private workingView(index: number): Content {
    const step = this.steps[index];
    if (step.type === "form" || (step.type === "node" && !step.node.parent))
      return blocksView(this.slackForm().slice(2));
    const tableau = this.narrator.tableau(step);
    return blocksView([tableau, ...(step.type === "end" ? this.narrator.words(step).slice(2) : [])]);
  }

  private grow(step: TextbookStep, index: number): void {
    const { program, objective, goal } = step.tableau;
    if (step.type === "node") {
      const { number, branch } = step.node;
      const parent = this.nodes.get(step.node.parent);
      const label = `${number}: ${branch ? constraintText(branch, program) : "root"}`;
      const node = { label, title: `Node ${label}`, parent, children: [], history: [] };
      (parent?.children ?? this.roots).push(node);
      this.nodes.set(step.node, node);
    }
    const bound = `${goal.name} = ${brief(objective.value)}`.replace("= ≈", "≈");
    const mark = (state: NodeState, detail = bound) => this.nodeAt(index)?.history.push({ step: index, state, detail });
    if (step.type === "node") mark("open", "");
    else if (step.type === "optimum" && !step.feasibility) mark("open");
    else if (step.type === "wait") mark("waiting");
    else if (step.type === "branch") mark("branched");
    else if (step.type === "close") mark(step.reason, step.reason === "infeasible" ? step.reason : bound);
  }

  private scenes(): Scene[] {
    let cuts: Scene["cuts"] = [];
    let incumbent: Spot | undefined;
    let path: Spot[] = [];
    const waiting = new Map<SearchNode, Strip[]>();
    return this.steps.map((step, index): Scene => {
      const { tableau } = step;
      const node = this.present[index];
      const point = step.type === "end" ? ("point" in step.verdict ? step.verdict.point : undefined) : tableau.point;
      const spot = point && spotOf(point);
      const searched = step.type === "end" && step.nodes > 0;
      if (node !== this.present[index - 1] || searched || !spot) path = [];
      if (spot && `${spot}` !== `${path.at(-1)}`) path = [...path, spot];
      if (step.type === "cut") cuts = [...cuts, stripOf(step.cut.constraint)];
      if (step.type === "close" && step.reason === "integer") incumbent = spot;
      if (step.type === "wait") waiting.set(step.node, branchesOf(step.node));
      else if ("node" in step) waiting.delete(step.node);
      const ray =
        step.type === "ray"
          ? tableau.direction(step.column)
          : step.type === "end" && "ray" in step.verdict
            ? step.verdict.ray
            : undefined;
      const floor = step.type === "branch" ? tableau.point[step.variable].floor().toNumber() : 0;
      const label = point && `(${point.map(brief).join(", ")})`;
      return {
        title: point
          ? `At ${label}, the objective is ${brief(objectiveAt(tableau.program, point))}`
          : "There is no solution to show",
        ...{ path, label, cuts, incumbent, branches: branchesOf(node) },
        waiting: [...waiting].filter(([other]) => other !== node).map(([, branches]) => branches),
        next: step.type === "pivot" ? spotOf(this.steps[index + 1].tableau.point) : undefined,
        ray: ray && spotOf(ray),
        split: step.type === "branch" ? boundStrip(step.variable, floor, floor + 1) : undefined,
      };
    });
  }
}
