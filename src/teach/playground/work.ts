/**
 * The page does one piece of work at a time, and a change of any setting overtakes the one under way. Solves run on the
 * page's own thread, a few milliseconds at a time, so the controls stay live.
 */
import { InputError } from "../../base/errors.js";
import type { EngineOptions, Progress } from "../../base/run.js";
import { finishAsync, type Steps } from "../../base/steps.js";
import { formatPercent } from "../../report/format.js";
import { cards } from "../../report/html/page.js";
import { figure } from "../explain/wording.js";
import { announce, element, fill } from "./dom.js";

/** In seconds. A class will not wait longer, and the command has no such limit. */
export const TIME_LIMIT = 20;
/** A shorter solve shows no progress, which would only flicker. */
const QUIET_SECONDS = 0.2;

export const NONE = "–";
export const orNone = (value: number | null) => (value === null ? NONE : figure(value));
export const gapText = (gap: number | null) => (gap === null ? undefined : `gap ${formatPercent(gap)}`);

/** Thrown out of work that has been overtaken, so that it shows nothing more. */
class Overtaken extends Error {}

export class Work {
  private static current: Work | undefined = undefined;
  /** Makes the work its own abort signal. Stopped work still shows its best answer. */
  aborted = false;

  constructor() {
    Work.end("solving");
    Work.current = this;
  }

  /** Drops the work under way, if any. The views are hidden while `idle` or `failed`, and faint while `mistyped`. */
  static end(state: "idle" | "solving" | "solved" | "failed" | "mistyped"): void {
    Work.stop();
    Work.current = undefined;
    document.body.dataset.state = state;
    element("results").setAttribute("aria-busy", String(state === "solving"));
    element("working").hidden = true;
    announce("error");
    announce("diagnosis");
  }

  static stop(): void {
    if (Work.current) Work.current.aborted = true;
  }

  /** For a solve that this work watches and can stop. */
  get options(): EngineOptions {
    const onProgress = ({ seconds, objective, bound, gap, nodes }: Progress) => {
      if (Work.current !== this || seconds < QUIET_SECONDS) return;
      const shown = cards([
        ["Status", "solving", `${seconds.toFixed(1)} s`],
        ["Best so far", orNone(objective)],
        ["Proved bound", orNone(bound), gapText(gap)],
        ["Nodes", figure(nodes)],
      ]);
      fill("summary", shown);
      element("working").hidden = false;
    };
    return { timeLimit: TIME_LIMIT, signal: this, onProgress };
  }

  /** The page is drawn first, and a slider that is being dragged overtakes the steps before they have cost anything. */
  async run<Value>(steps: () => Steps<Value>): Promise<Value> {
    await new Promise((resume) => setTimeout(resume));
    if (Work.current !== this) throw new Overtaken();
    const value = await finishAsync(steps());
    if (Work.current !== this) throw new Overtaken();
    return value;
  }
}

/** Does something for the user, and shows any fault. */
export async function attempt(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    if (error instanceof Overtaken) return;
    Work.end("failed");
    announce("error", error instanceof Error ? error.message : String(error));
    if (!(error instanceof InputError)) throw error;
  }
}

export function on(id: string, type: string, action: (event: Event) => unknown): void {
  element(id).addEventListener(type, (event) => attempt(() => action(event)));
}
