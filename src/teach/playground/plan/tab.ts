/** The tab for a planner: open a table as its owner keeps it, say what its columns are, solve, and take the plan away. */
import { InputError } from "../../../base/errors.js";
import type { Problem } from "../../../dtrap/problem.js";
import type { Result } from "../../../dtrap/result.js";
import { writeAllocation } from "../../../formats/problem/allocation.js";
import { type Listed, surveySites } from "../../../formats/problem/site-survey.js";
import { readSiteTable } from "../../../formats/problem/sites.js";
import { Table, type TableInput } from "../../../formats/table/table.js";
import { mostSentence, validationSentences } from "../../../report/decision.js";
import { diagnosisSentences } from "../../../report/diagnosis.js";
import { figure } from "../../../report/figures.js";
import { counted } from "../../../report/format.js";
import { resultReport } from "../../../report/html/answer.js";
import { html } from "../../../report/html/markup.js";
import { cards, note } from "../../../report/html/page.js";
import { table } from "../../../report/html/table.js";
import { statusText } from "../../../report/status.js";
import type { Validation } from "../../../study/validation.js";
import { announce, choice, download, element, fill, input, offer } from "../dom.js";
import { solveAndValidate } from "../sites/solve.js";
import { answerView, outcomeCards } from "../sites/summary.js";
import { NONE, on, Work } from "../work.js";
import { ColumnForm } from "./columns.js";
import { chosenLimits, commandFor, followLimits } from "./limits.js";

const PREVIEW_ROWS = 5;
/** In per cent, what the form starts at: the default spread, and a relative one for proportions too small for that. */
const FIRST_SPREAD = { spread: "10", relativeSpread: "30" };

const SAMPLE = `Border post,Region,Travellers a year,"Cases per 1,000",Cost of a team
Alder Bridge,North,"412,000",3.1,2
Birch Pass,North,"96,500",7.4,1
Cedar Ferry,West,"230,000",1.2,1
Dune Gate,South,"58,000",11.8,1
Elm Crossing,South,"771,000",0.9,3
Fir Halt,East,"33,400",NA,1
Gorse Quay,West,"149,000",5.6,2
Hazel Ford,East,"187,000",4.3,1
`;

type Plan = Result & { readonly validation?: Validation };

interface Opened {
  readonly content: TableInput;
  readonly file: string;
  readonly synthetic?: boolean;
}

/** The messages of the reader and the solver name the command's flags. These are the form's words for them. */
function inFormWords(message: string): string {
  return message
    .replace(/--skip-incomplete/g, "“Leave out rows that lack a value”")
    .replace(/--relative-spread(?: \S*[\d%])?/g, "an uncertainty in “% of the proportion”")
    .replace(/--scale \w+=(\S*\d)/g, "× $1 beside the column");
}

export class PlanTab {
  private opened: Opened | undefined = undefined;
  private form: ColumnForm | undefined = undefined;
  private solved: { readonly problem: Problem; readonly result: Plan; readonly command: string } | undefined =
    undefined;

  /** `watch` takes a problem to the tab that steps through its solve. */
  constructor(watch: (title: string, problem: Problem) => unknown) {
    on("plan-sample", "click", () => this.load({ content: SAMPLE, file: "synthetic-posts.csv", synthetic: true }));
    on("sheet", "change", () => this.opened && this.load(this.opened, choice("sheet").value));
    on("plan-form", "input", () => {
      this.form?.follow();
      followLimits();
      this.solved = undefined;
      this.show();
    });
    on("plan-form", "submit", (event) => {
      event.preventDefault();
      return this.solve();
    });
    const stem = () => this.opened?.file.replace(/\.\w+$/, "");
    on("save-plan", "click", () => {
      if (this.solved)
        download(`${stem()}-plan.csv`, "text/csv", writeAllocation(this.solved.result.allocation, this.solved.problem));
    });
    on("save-report", "click", () => {
      if (this.solved === undefined) return;
      const { problem, result, command } = this.solved;
      download(`${stem()}-report.html`, "text/html", [resultReport(problem, result, { command })]);
    });
    on("watch-plan", "click", () => this.solved && watch(this.opened?.file ?? "", this.solved.problem));
  }

  /** Without a sheet, a workbook opens at its likeliest. */
  load(opened: Opened, sheet?: string): void {
    const { content, file } = opened;
    const survey = surveySites(content, { file, sheet });
    const read = new Table(content, [], { file, sheet: survey.sheet }, { optional: true });
    const columns = read.others.map((column): Listed => ({ heading: column.heading, cells: read.cellsOf(column) }));
    const filled = columns.filter(({ heading }) => survey.headings.includes(heading));
    this.opened = opened;
    this.solved = undefined;
    this.form = new ColumnForm(filled, survey);
    offer("sheet", survey.sheets ?? []);
    choice("sheet").value = survey.sheet ?? "";
    (element("sheet").parentElement as HTMLElement).hidden = survey.sheet === undefined;
    const kind = survey.smallProportions ? "relativeSpread" : "spread";
    choice("plan-spread-kind").value = kind;
    input("plan-spread").value = FIRST_SPREAD[kind];
    element("plan-form").hidden = false;
    const rows = Array.from({ length: Math.min(PREVIEW_ROWS, read.rowCount) }, (_, row) => row);
    fill("preview", [
      note(
        `${file} has ${counted(read.rowCount, "row")}. The form starts at a guess, and the values that it sets for every site are only examples: check each one, and then press Solve.`,
      ),
      table(
        rows,
        filled.map(({ heading, cells }) => ({ heading, cell: (row: number) => cells[row], text: true })),
      ),
    ]);
    this.show();
  }

  show(): void {
    Work.end("idle");
    announce("warnings");
    element("synthetic").hidden = !this.opened?.synthetic;
    if (this.solved) this.showPlan(this.solved.problem, this.solved.result);
  }

  private async solve(): Promise<void> {
    if (this.opened === undefined || this.form === undefined) return;
    const { content, file, synthetic } = this.opened;
    const work = new Work();
    const limits = chosenLimits();
    const options = { file, sheet: choice("sheet").value || undefined, ...this.form.options };
    const warnings: string[] = [];
    const { problem, result, validation } = await work.run(function* () {
      let place = (error: InputError) => error;
      try {
        const read = readSiteTable(content, { ...options, warn: (message) => warnings.push(message) });
        place = read.place;
        const problem = { sites: read.sites, assumptions: read.assumptions, synthetic, ...limits };
        return { problem, ...(yield* solveAndValidate(problem, work.options)) };
      } catch (error) {
        throw error instanceof InputError ? new InputError(inFormWords(place(error).message)) : error;
      }
    });
    const warned = { ...result, validation, warnings: [...result.warnings, ...warnings] };
    this.solved = { problem, result: warned, command: commandFor(options, limits) };
    this.showPlan(problem, warned);
    element("results").scrollIntoView({ block: "nearest" });
  }

  private showPlan(problem: Problem, result: Plan): void {
    const { status, allocation, evaluation, statistics, diagnosis, warnings, mostDetected, validation } = result;
    const shown = cards([
      ["Status", status, `${statistics.stoppedBy ? "stopped after" : "in"} ${statistics.seconds.toFixed(2)} s`],
      [
        "Sites monitored",
        evaluation ? `${figure(allocation.length)} of ${figure(statistics.sites)}` : NONE,
        evaluation ? `at a cost of ${figure(evaluation.cost)}` : undefined,
      ],
      ...outcomeCards(result),
    ]);
    fill("summary", shown);
    const sentences = [
      mostDetected && mostSentence(mostDetected, problem.reliability),
      status === "optimal"
        ? "No plan that meets the same limits has fewer errors: that is proved, to within 0.01%."
        : `${statusText(result)}.`,
      validation && validationSentences(validation, "the plan")[0],
      ...(problem.assumptions ?? []),
    ];
    fill("plan", [html`<p>${sentences.filter(Boolean).join(" ")}</p>`, answerView(problem, result)]);
    element("save-plan").hidden = evaluation === null;
    Work.end("solved");
    announce("warnings", inFormWords(warnings.join("\n")));
    announce("diagnosis", diagnosis && inFormWords(diagnosisSentences(problem, diagnosis).join(" ")));
  }
}
