/**
 * The playground's life: a change of any setting stops the solve under way and starts another. Solves run on the
 * page's own thread, a few milliseconds at a time, so the controls stay live.
 */
import { InputError } from "../../base/errors.js";
import { checkLimit } from "../../base/limits.js";
import { finishAsync } from "../../base/steps.js";
import { BIASES, type Bias } from "../../cases/gfw.js";
import type { Problem } from "../../dtrap/problem.js";
import type { SolveOptions } from "../../dtrap/result.js";
import { solveInstanceSteps } from "../../dtrap/solve.js";
import { validateProblem } from "../../dtrap/validate.js";
import { diagnosisSentences } from "../../report/diagnosis.js";
import { html } from "../../report/html/markup.js";
import { note } from "../../report/html/page.js";
import { reasonSentences } from "../explain/reasons.js";
import { Recorder } from "../trace/recorder.js";
import { whySteps } from "../why.js";
import { announce, element, fill, offer } from "./dom.js";
import {
  disabledTechniques,
  followSlider,
  followSwitch,
  showCounts,
  showSliders,
  showTechniques,
  withSliders,
} from "./sites/controls.js";
import { EXAMPLES, type Example, openFile, type Source, sourceOf } from "./sites/examples.js";
import { answerView, progressView, summaryView } from "./sites/summary.js";
import { type Solved, Stepper } from "./stepper.js";

const TIME_LIMIT = 20;
/** A shorter solve shows no progress, which would only flicker. */
const QUIET_SECONDS = 0.2;
const MOST_IDS_OFFERED = 300;
const MOST_WARNINGS = 3;
const PAPER_YEAR = "2014";

const choice = (id: string) => element<HTMLSelectElement>(id);

export function startPlayground(): void {
  const given: Problem | null = JSON.parse(element("problem").textContent ?? "null");
  const own = given && { title: given.name ?? "Your problem", open: () => sourceOf(given) };
  new Playground(own ? [own, ...EXAMPLES] : [...EXAMPLES]).start();
}

class Playground {
  private readonly stepper = new Stepper();
  private source: Source | undefined = undefined;
  /** The problem before the sliders change it. */
  private base: Problem | undefined = undefined;
  private solved: Solved | undefined = undefined;
  /** The nodes of the present problem with every technique on, once they are known. */
  private usualNodes: number | undefined = undefined;
  /** The work under way. Work that finds another here has been overtaken, and shows nothing. */
  private solving = { aborted: false };
  private asking = { aborted: false };

  constructor(private readonly examples: Example[]) {}

  start(): void {
    showTechniques();
    offer("bias", BIASES);
    this.listExamples(0);
    this.on("example", "change", () => this.openExample());
    this.on("file", "change", () => this.openOwnFile());
    for (const id of ["bias", "year"]) this.on(id, "change", () => this.build());
    this.on("techniques", "change", ({ target }) => {
      followSwitch(target);
      return this.solve();
    });
    this.on("sliders", "input", ({ target }) => {
      followSlider(target as HTMLElement);
      this.usualNodes = undefined;
      return this.solve();
    });
    this.on("ask", "submit", (event) => {
      event.preventDefault();
      return this.ask();
    });
    element("stop").onclick = () => {
      this.solving.aborted = true;
    };
    element("example").dispatchEvent(new Event("change"));
  }

  /** A fault is shown in place of the views, which no longer match the settings. */
  private on(id: string, type: string, action: (event: Event) => Promise<void>): void {
    element(id).addEventListener(type, async (event) => {
      try {
        await action(event);
      } catch (error) {
        this.overtake();
        this.showState("failed");
        announce("error", error instanceof Error ? error.message : String(error));
        if (!(error instanceof InputError)) throw error;
      }
    });
  }

  private listExamples(chosen: number): void {
    choice("example").replaceChildren(...this.examples.map(({ title }) => new Option(title)));
    choice("example").selectedIndex = chosen;
  }

  private async openOwnFile(): Promise<void> {
    const picker = element<HTMLInputElement>("file");
    const file = picker.files?.[0];
    if (file === undefined) return;
    // Emptied, so that the same file can be opened again once it is mended.
    picker.value = "";
    checkLimit("fileBytes", file.size, { file: file.name });
    const bytes = new Uint8Array(await file.arrayBuffer());
    const warnings: string[] = [];
    const source = openFile(bytes, { file: file.name, warn: (message) => warnings.push(message) });
    this.listExamples(this.examples.push({ title: file.name, open: () => source }) - 1);
    const solving = this.openExample();
    announce("warnings", warnings.slice(0, MOST_WARNINGS).join(". "));
    await solving;
  }

  private openExample(): Promise<void> {
    announce("warnings");
    this.source = this.examples[choice("example").selectedIndex].open();
    const { years = [] } = this.source;
    offer("year", years.map(String), PAPER_YEAR);
    (element("year").parentElement as HTMLElement).hidden = years.length < 2;
    (element("bias").parentElement as HTMLElement).hidden = years.length === 0;
    return this.build();
  }

  private async build(): Promise<void> {
    this.base = this.source?.problem(Number(choice("year").value), choice("bias").value as Bias);
    if (this.base === undefined) return;
    this.usualNodes = undefined;
    element("synthetic").hidden = !this.base.synthetic;
    showSliders(this.base);
    fill(
      "ids",
      this.base.sites.slice(0, MOST_IDS_OFFERED).map(({ id }) => html`<option value="${id}">`),
    );
    await this.solve();
  }

  /** Stops whatever is running, and gives the signal for what replaces it. */
  private overtake(): { aborted: boolean } {
    this.solving.aborted = this.asking.aborted = true;
    this.asking = { aborted: false };
    this.solving = { aborted: false };
    this.solved = undefined;
    return this.solving;
  }

  private showState(state: "solving" | "solved" | "failed"): void {
    document.body.dataset.state = state;
    element("views").setAttribute("aria-busy", String(state === "solving"));
    element("views").hidden = element("summary").hidden = state === "failed";
    element("working").hidden = true;
    announce("error");
    announce("diagnosis");
    fill("why", "");
  }

  private async solve(): Promise<void> {
    const problem = this.base && withSliders(this.base);
    if (problem === undefined) return;
    const signal = this.overtake();
    const current = () => signal === this.solving;
    this.showState("solving");
    // A slider that is being dragged overtakes this solve before it has cost anything.
    await new Promise((resume) => setTimeout(resume));
    if (!current()) return;
    const instance = validateProblem(problem);
    const recorder = new Recorder("tableau");
    const disable = disabledTechniques();
    const onProgress: SolveOptions["onProgress"] = (progress) => {
      if (!current() || progress.seconds < QUIET_SECONDS) return;
      fill("summary", progressView(progress));
      element("working").hidden = false;
    };
    const options = { timeLimit: TIME_LIMIT, signal, disable, onProgress };
    const result = await finishAsync(solveInstanceSteps(instance, options, { tracer: recorder }));
    if (!current()) return;
    this.solved = { instance, result, recorder };
    fill("summary", summaryView(result, disable.length > 0 ? this.usualNodes : undefined));
    if (disable.length === 0 && result.statistics.stoppedBy === null) this.usualNodes = result.statistics.nodes;
    showCounts(result);
    fill("answer", answerView(problem, result));
    this.stepper.load(this.solved);
    this.showState("solved");
    announce("diagnosis", result.diagnosis && diagnosisSentences(problem, result.diagnosis).join(" "));
  }

  private async ask(): Promise<void> {
    if (this.solved === undefined) return fill("why", note("Ask again once the solve has ended."));
    const { instance, result } = this.solved;
    if (result.objective === null) return fill("why", note("There is no answer to ask about."));
    const id = element<HTMLInputElement>("site").value.trim();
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
