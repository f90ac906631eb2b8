/** The tab for a DTRAP problem: move its limits, its sample and the techniques, and step through each solve. */
import { finishAsync } from "../../../base/steps.js";
import { BIASES, type Bias } from "../../../cases/gfw.js";
import type { Instance } from "../../../dtrap/instance.js";
import type { Problem } from "../../../dtrap/problem.js";
import type { Result } from "../../../dtrap/result.js";
import { diagnosisSentences } from "../../../report/diagnosis.js";
import { html } from "../../../report/html/markup.js";
import { cards, note } from "../../../report/html/page.js";
import { statusText } from "../../../report/status.js";
import { reasonSentences } from "../../explain/reasons.js";
import { pointAt } from "../../explain/steps.js";
import { SITE_NAMING } from "../../explain/wording.js";
import { Recorder } from "../../trace/recorder.js";
import { whySteps } from "../../why.js";
import { announce, choice, element, fill, input, offer } from "../dom.js";
import { EngineFilm } from "../engine-film.js";
import type { Stepper } from "../stepper.js";
import { ScenarioView } from "../views/scenarios.js";
import { on, TIME_LIMIT, Work } from "../work.js";
import {
  disabledTechniques,
  followSlider,
  followSwitch,
  showCounts,
  showSliders,
  showTechniques,
  withSliders,
} from "./controls.js";
import { EXAMPLES, type Example, type Source } from "./examples.js";
import { solveAndValidate } from "./solve.js";
import { answerView, missesView, outcomeCards, summaryView } from "./summary.js";

const MOST_IDS_OFFERED = 300;
const MOST_WARNINGS = 3;
const PAPER_YEAR = "2014";

export class SitesTab {
  private readonly examples: Example[] = [...EXAMPLES];
  private source: Source | undefined = undefined;
  /** What reading the source had to say. */
  private warnings: readonly string[] = [];
  /** The problem before the sliders change it. */
  private base: Problem | undefined = undefined;
  private solved: { readonly instance: Instance; readonly result: Result } | undefined = undefined;
  /** The nodes of the present problem with every technique on, once they are known. */
  private usualNodes: number | undefined = undefined;
  private asking = { aborted: false };

  constructor(private readonly stepper: Stepper) {
    showTechniques();
    offer("bias", BIASES);
    this.listExamples(0);
    on("example", "change", () => {
      this.source = undefined;
      return this.show();
    });
    for (const id of ["bias", "year"]) {
      on(id, "change", () => {
        this.base = undefined;
        return this.show();
      });
    }
    on("techniques", "change", ({ target }) => {
      followSwitch(target);
      return this.show();
    });
    for (const id of ["sliders", "sampling"]) {
      on(id, "input", ({ target }) => {
        followSlider(target as HTMLElement);
        this.usualNodes = undefined;
        return this.show();
      });
    }
    on("ask", "submit", (event) => {
      event.preventDefault();
      return this.ask();
    });
  }

  /** Adds a user's own problem to the list, and chooses it. */
  load(example: Example): void {
    this.listExamples(this.examples.push(example) - 1);
    this.source = undefined;
  }

  async show(): Promise<void> {
    const problem = withSliders(this.chosenProblem());
    if (problem === undefined) return;
    const work = new Work();
    this.asking.aborted = true;
    this.solved = undefined;
    fill("why", "");
    element("synthetic").hidden = !problem.synthetic;
    const recorder = new Recorder("tableau");
    const disable = disabledTechniques();
    const options = { ...work.options, disable };
    const { instance, result, validation } = await work.run(() => solveAndValidate(problem, options, recorder));
    this.solved = { instance, result };
    fill("summary", summaryView(result, disable.length > 0 ? this.usualNodes : undefined));
    if (disable.length === 0 && result.statistics.stoppedBy === null) this.usualNodes = result.statistics.nodes;
    showCounts(result);
    fill("misses", missesView(result, validation));
    fill("answer", [cards(outcomeCards(result)), answerView(problem, result)]);
    offer(
      "threshold",
      instance.thresholds.map(({ name }) => name),
    );
    Work.end("solved");
    announce("warnings", [...result.warnings, ...this.warnings].slice(0, MOST_WARNINGS).join("\n"));
    announce("diagnosis", result.diagnosis && diagnosisSentences(problem, result.diagnosis).join(" "));
    this.stepper.load(filmOf(instance, result, recorder));
  }

  private listExamples(chosen: number): void {
    choice("example").replaceChildren(...this.examples.map(({ title }) => new Option(title)));
    choice("example").selectedIndex = chosen;
  }

  /** Opens the chosen example and sets the sliders to it, unless that has been done. */
  private chosenProblem(): Problem {
    if (this.source === undefined) {
      const example = this.examples[choice("example").selectedIndex];
      this.source = example.open();
      this.warnings = example.warnings ?? [];
      this.base = undefined;
      const { years = [] } = this.source;
      offer("year", years.map(String), PAPER_YEAR);
      (element("year").parentElement as HTMLElement).hidden = years.length < 2;
      (element("bias").parentElement as HTMLElement).hidden = years.length === 0;
    }
    if (this.base === undefined) {
      this.base = this.source.problem(Number(choice("year").value), choice("bias").value as Bias);
      this.usualNodes = undefined;
      showSliders(this.base);
      fill(
        "ids",
        this.base.sites.slice(0, MOST_IDS_OFFERED).map(({ id }) => html`<option value="${id}">`),
      );
    }
    return this.base;
  }

  private async ask(): Promise<void> {
    if (this.solved === undefined) return fill("why", note("Ask again once the solve has ended."));
    const { instance, result } = this.solved;
    if (result.objective === null) return fill("why", note("There is no answer to ask about."));
    const id = input("site").value.trim();
    if (id !== "" && !instance.siteOfId.has(id)) return fill("why", note(`No site has the id "${id}".`));
    this.asking.aborted = true;
    const signal = { aborted: false };
    this.asking = signal;
    fill("why", note("Solving again, with the opposite forced…"));
    const options = { sites: id === "" ? undefined : [id], signal, timeLimit: TIME_LIMIT };
    const reasons = await finishAsync(whySteps(instance, result.allocation, options));
    if (signal.aborted) return;
    fill(
      "why",
      reasons
        .map(reasonSentences)
        .map(([question, ...answers]) => html`<p><b>${question}</b> ${answers.join(" ")}</p>`),
    );
  }
}

function filmOf(instance: Instance, result: Result, recorder: Recorder): EngineFilm {
  const film = new EngineFilm(recorder, SITE_NAMING, { ...result, status: statusText(result) });
  const scenarios = new ScenarioView(instance);
  film.views.scenarios = (index, width) => {
    const step = film.steps[index];
    const event = step.events.at(0);
    const atAnswer = event === undefined ? result.objective !== null : event.type === "answer";
    const point = event?.type === "answer" ? { values: step.answer, tight: [] } : pointAt(step);
    return scenarios.draw(
      point,
      choice("threshold").value,
      atAnswer ? "The answer" : event ? "This point" : "No sites",
      width,
    );
  };
  return film;
}
