/** The playground's three tabs, and the way to the right one for a file, a link or what the page was written with. */
import { checkLimit } from "../../base/limits.js";
import { decodeText } from "../../formats/text.js";
import { isWorkbook, openWorkbook } from "../../formats/workbook/workbook.js";
import { announce, element, input } from "./dom.js";
import { isMps, ModelTab } from "./model/tab.js";
import { PlanTab } from "./plan/tab.js";
import { openCaseOrProblem, openSiteTable, type Source, sourceOf } from "./sites/examples.js";
import { SitesTab } from "./sites/tab.js";
import { Stepper } from "./stepper.js";
import { type Given, TABS, type Tab } from "./tabs.js";
import { attempt, on, Work } from "./work.js";

const NAMES = Object.keys(TABS) as Tab[];

export function startPlayground(): void {
  new Playground().start(JSON.parse(element("given").textContent ?? "{}"));
}

class Playground {
  private readonly stepper = new Stepper();
  private readonly tabs = {
    sites: new SitesTab(this.stepper),
    model: new ModelTab(this.stepper),
    plan: new PlanTab((title, problem) => this.watch(title, sourceOf(problem))),
  };

  start({ problem, model }: Given): void {
    for (const [index, tab] of NAMES.entries()) {
      on(`tab-${tab}`, "click", () => this.show(tab));
      on(`tab-${tab}`, "keydown", (event) => {
        const move = { ArrowLeft: NAMES.length - 1, ArrowRight: 1 }[(event as KeyboardEvent).key];
        if (move === undefined) return undefined;
        const next = NAMES[(index + move) % NAMES.length];
        element(`tab-${next}`).focus();
        return this.show(next);
      });
    }
    for (const id of ["file", "model-file", "plan-file"]) {
      on(id, "change", () => {
        const file = input(id).files?.[0];
        // Emptied, so that the same file can be opened again once it is mended.
        input(id).value = "";
        return file && this.open(file, id === "plan-file");
      });
    }
    addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
    addEventListener("drop", (event) => {
      const file = event.dataTransfer?.files[0];
      if (file === undefined) return;
      event.preventDefault();
      attempt(() => this.open(file, document.body.dataset.tab === "plan"));
    });
    addEventListener("hashchange", () => attempt(() => this.tabs.model.loadLink(location.hash) && this.show("model")));
    element("stop").onclick = Work.stop;
    if (problem) this.tabs.sites.load({ title: problem.name ?? "Your problem", open: () => sourceOf(problem) });
    if (model !== undefined) this.tabs.model.load(model);
    attempt(() => this.show(this.tabs.model.loadLink(location.hash) || model !== undefined ? "model" : "sites"));
  }

  private show(tab: Tab): unknown {
    document.body.dataset.tab = tab;
    for (const name of NAMES) {
      element(`tab-${name}`).setAttribute("aria-selected", String(name === tab));
      element(`tab-${name}`).tabIndex = name === tab ? 0 : -1;
    }
    element("frame").setAttribute("aria-labelledby", `tab-${tab}`);
    element("synthetic").hidden = true;
    this.stepper.clear();
    Work.end("idle");
    announce("warnings");
    return this.tabs[tab].show();
  }

  private watch(title: string, source: Source, warnings?: readonly string[]): unknown {
    this.tabs.sites.load({ title, warnings, open: () => source });
    scrollTo(0, 0);
    return this.show("sites");
  }

  /** A table goes to the planner's form if it was opened there, or cannot be read as it stands. */
  private async open(picked: File, forPlan: boolean): Promise<unknown> {
    const file = picked.name;
    checkLimit("fileBytes", picked.size, { file });
    const bytes = new Uint8Array(await picked.arrayBuffer());
    const content = isWorkbook(bytes) ? await openWorkbook(bytes, { file }) : bytes;
    const warnings: string[] = [];
    const options = { file, warn: (message: string) => warnings.push(message) };
    if (content instanceof Uint8Array) {
      const text = decodeText(content, file);
      if (/\.(?:lp|mps)$/i.test(file) || isMps(text) || /^\s*subject to\s*$/im.test(text)) {
        this.tabs.model.load(text);
        return this.show("model");
      }
      const source = openCaseOrProblem(text, options);
      if (source) return this.watch(file, source, warnings);
    }
    const source = forPlan ? undefined : openSiteTable(content, options);
    if (source) return this.watch(file, source, warnings);
    this.tabs.plan.load({ content, file });
    return this.show("plan");
  }
}
