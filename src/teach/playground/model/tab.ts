/** The tab for a general model: type or open one, and step through it in textbook mode or with the real engine. */
import { InputError } from "../../../base/errors.js";
import { readLp } from "../../../formats/model/lp-reader.js";
import { readMps } from "../../../formats/model/mps-reader.js";
import type { NamedModel } from "../../../lp/model.js";
import { counted } from "../../../report/format.js";
import { cards } from "../../../report/html/page.js";
import { statusText } from "../../../report/status.js";
import { recordModelSolve } from "../../explain/record.js";
import { verdictBlocks } from "../../explain/verdict.js";
import { figure, modelNaming } from "../../explain/wording.js";
import { objectiveAt } from "../../textbook/ending.js";
import { fitsTextbook, TEXTBOOK_LIMIT } from "../../textbook/program.js";
import { statusOf } from "../../textbook/solve.js";
import { type Method, type PivotRule, TEXTBOOK_CUTS } from "../../textbook/steps.js";
import { announce, choice, element, fill, input } from "../dom.js";
import { EngineFilm } from "../engine-film.js";
import type { Film } from "../film.js";
import type { Stepper } from "../stepper.js";
import { Plot } from "../views/plot.js";
import { attempt, gapText, NONE, on, orNone, TIME_LIMIT, Work } from "../work.js";
import { Editor } from "./editor.js";
import { engineScenes } from "./engine-plot.js";
import { MODEL_EXAMPLES } from "./examples.js";
import { brief, filmTextbook } from "./textbook-film.js";

/** A pause in typing this long means that the model is worth reading. */
const TYPING_MILLISECONDS = 300;
/** Past this many rows, the lines of a picture would hide its region. */
const MOST_ROWS_DRAWN = 100;
/** The lists that a link carries. */
const CHOICES = ["solver", "method", "pivot-rule"];
const OWN = "Your model";

export const isMps = (text: string) => /^ROWS[ \t]*$/im.test(text);

export class ModelTab {
  private readonly editor = new Editor();
  private typing: ReturnType<typeof setTimeout> | undefined = undefined;

  constructor(private readonly stepper: Stepper) {
    const own = Object.assign(new Option(OWN), { hidden: true });
    choice("model-example").replaceChildren(...MODEL_EXAMPLES.map(({ title }) => new Option(title)), own);
    this.editor.text = MODEL_EXAMPLES[0].text;
    on("model-example", "change", () => {
      const { text, cuts } = MODEL_EXAMPLES[choice("model-example").selectedIndex];
      this.editor.text = text;
      this.setCuts(cuts ?? []);
      return this.show();
    });
    on("model-text", "input", () => {
      choice("model-example").value = OWN;
      Work.end("solving");
      clearTimeout(this.typing);
      this.typing = setTimeout(
        () => document.body.dataset.tab === "model" && attempt(() => this.show()),
        TYPING_MILLISECONDS,
      );
    });
    on("model-rules", "change", () => this.show());
    on("share", "click", () => this.share());
  }

  load(text: string): void {
    this.editor.text = text;
    choice("model-example").value = OWN;
  }

  /** Takes the model and the rules from a link's fragment, and says whether it held one. */
  loadLink(fragment: string): boolean {
    const link = new URLSearchParams(fragment.slice(1));
    const text = link.get("model");
    if (text === null) return false;
    this.load(text);
    for (const id of CHOICES) {
      choice(id).selectedIndex = Math.max(
        0,
        [...choice(id).options].findIndex(({ value }) => value === link.get(id)),
      );
    }
    this.setCuts(link.getAll("cuts"));
    return true;
  }

  async show(): Promise<void> {
    clearTimeout(this.typing);
    element("link").hidden = true;
    const model = this.read();
    if (model === undefined) return Work.end("mistyped");
    const work = new Work();
    const exact = choice("solver").value === "textbook";
    element("textbook-rules").hidden = !exact;
    const film = exact && fitsTextbook(model) ? await this.textbook(model, work) : await this.engine(model, work);
    if (film === undefined) return Work.end("idle");
    Work.end("solved");
    this.stepper.load(film);
    if (exact && !fitsTextbook(model)) {
      announce(
        "diagnosis",
        `Textbook mode takes up to ${TEXTBOOK_LIMIT} variables and ${TEXTBOOK_LIMIT} rows, so the real engine solved this model.`,
      );
    }
  }

  private read(): NamedModel | undefined {
    const { text } = this.editor;
    const warnings: string[] = [];
    try {
      const model = (isMps(text) ? readMps : readLp)(text, { warn: (message) => warnings.push(message) });
      this.editor.mark();
      return model;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.editor.mark(error);
      return undefined;
    } finally {
      announce("warnings", warnings.join("\n"));
    }
  }

  private get cuts() {
    return TEXTBOOK_CUTS.filter((family) => input(`cut-${family}`).checked);
  }

  private setCuts(families: readonly string[]): void {
    for (const family of TEXTBOOK_CUTS) input(`cut-${family}`).checked = families.includes(family);
  }

  private async textbook(model: NamedModel, work: Work): Promise<Film | undefined> {
    const rules = { method: choice("method").value as Method, pivotRule: choice("pivot-rule").value as PivotRule };
    const film = await work.run(() => filmTextbook(model, { ...rules, cuts: this.cuts, timeLimit: TIME_LIMIT }, work));
    if (film === undefined) return undefined;
    const { verdict, tableau, pivots, nodes, cycled } = film.ending;
    const point = verdict.status === "optimal" || verdict.status === "stopped" ? verdict.point : undefined;
    const objective = point && objectiveAt(tableau.program, point);
    const shown = cards([
      ["Status", statusOf(verdict), sizeOf(model)],
      [
        "Objective",
        objective ? brief(objective) : NONE,
        objective && !objective.isIntegral ? figure(objective.toNumber()) : undefined,
      ],
      ["Pivots", figure(pivots), cycled ? "Dantzig's rule cycled" : undefined],
      nodes > 0 && ["Nodes", figure(nodes)],
    ]);
    fill("summary", shown);
    return film;
  }

  private async engine(model: NamedModel, work: Work): Promise<Film> {
    const detail = fitsTextbook(model) ? "tableau" : "search";
    const { recorder, result } = await work.run(() => recordModelSolve(model, work.options, detail));
    const { status, objective, bound, gap, statistics } = result;
    const shown = cards([
      ["Status", status, sizeOf(model)],
      ["Objective", orNone(objective)],
      ["Proved bound", orNone(bound), gapText(gap)],
      ["Nodes", figure(statistics.nodes), counted(statistics.pivots, "pivot")],
    ]);
    fill("summary", shown);
    const ending = { status: statusText(result), objective, bound, blocks: verdictBlocks(model, recorder, result) };
    const film = new EngineFilm(recorder, modelNaming(model), ending);
    if (model.columnCount === 2 && model.rowCount <= MOST_ROWS_DRAWN) {
      const plot = new Plot(model, engineScenes(model, film.steps));
      film.views.plot = (index, width) => plot.draw(index, width);
    }
    return film;
  }

  /** The model goes in the address's fragment, which a browser sends to no server. */
  private async share(): Promise<void> {
    const chosen = CHOICES.filter((id) => choice(id).selectedIndex > 0).map((id) => [id, choice(id).value]);
    const link = new URLSearchParams([
      ["model", this.editor.text],
      ...chosen,
      ...this.cuts.map((family) => ["cuts", family]),
    ]);
    history.replaceState(null, "", `#${link}`);
    Object.assign(input("link"), { value: location.href, hidden: false }).select();
    // Where the clipboard is denied, the link is still there, selected.
    await navigator.clipboard?.writeText(location.href).catch(() => undefined);
  }
}

function sizeOf({ columnCount, rowCount }: NamedModel): string {
  return `${counted(columnCount, "variable")}, ${counted(rowCount, "row")}`;
}
