/** The proved bound and the best answer, closing on each other step by step. */
import { chart, horizontalAxis, legend, marker, scaleOver, stroke, verticalAxis } from "../../../report/html/axes.js";
import { type Content, html, type Markup } from "../../../report/html/markup.js";
import { note } from "../../../report/html/page.js";
import type { Step } from "../../explain/steps.js";
import { apart, type Naming, worth } from "../../explain/wording.js";
import { frameOver } from "./frame.js";

const HEIGHT = 290;
const LINES = [
  { field: "objective", label: "best answer", colour: "s1" },
  { field: "bound", label: "proved bound", colour: "s0" },
] as const;
/** An early answer worse than the last by this many root gaps would flatten the chart, and is left off it. */
const HEADROOM = 3;

export function boundsView(steps: readonly Step[], index: number, naming: Naming, width: number): Markup {
  const least = steps.find(({ bound }) => Number.isFinite(bound))?.bound ?? -Infinity;
  const best = steps[steps.length - 1].objective;
  const ceiling = best > least ? best + HEADROOM * (best - least) : Infinity;
  const onChart = (value: number) => Number.isFinite(value) && value <= ceiling;
  const values = steps.flatMap(({ bound, objective }) => [bound, objective]).filter(onChart);
  if (values.length === 0) return note("This solve has neither an answer nor a finite bound.");
  const { sign } = naming;
  const { frame, y: scale } = frameOver(
    values.map((value) => sign * value),
    width,
    HEIGHT,
  );
  const x = scaleOver([0, Math.max(5, steps.length)], frame.left, frame.right);
  const y = (value: number) => scale(sign * value);
  const staircase = (field: "bound" | "objective", end: number): Content => {
    const pieces: Markup[] = [];
    for (let at = 0; at <= end; at++) {
      const [before, value] = [steps[at - 1]?.[field], steps[at][field]];
      if (!onChart(value)) continue;
      if (!onChart(before)) pieces.push(html`M${x(at + 1)} ${y(value)}`);
      else if (value !== before || at === end || !onChart(steps[at + 1][field]))
        pieces.push(html`H${x(at + 1)}V${y(value)}`);
    }
    return pieces;
  };
  const now = steps[index];
  const lines = LINES.map(
    (
      { field, colour },
      series,
    ) => html`<g class="${colour}"><g class="ahead">${stroke(0, staircase(field, steps.length - 1))}</g>
      ${stroke(0, staircase(field, index))}${onChart(now[field]) && marker(series, x(index + 1), y(now[field]))}</g>`,
  );
  const [bound, objective] =
    now.bound === now.objective
      ? [worth(now.bound, naming), worth(now.bound, naming)]
      : apart(sign * now.bound, sign * now.objective);
  const title = `${Number.isFinite(now.bound) ? `Bound ${bound}` : "No bound"}, ${now.objective < Infinity ? `best answer ${objective}${onChart(now.objective) ? "" : " (off the chart)"}` : "no answer"}`;
  const cursor = html`<path class="axis" d="M${x(index + 1)} ${frame.top}V${frame.bottom}"/>`;
  const key = legend(
    LINES.map(({ label, colour }, series) => [label, html`<g class="${colour}">${marker(series, 14, 7)}</g>`]),
  );
  return chart(
    title,
    frame,
    [
      verticalAxis(frame, scale, naming.variableCount === undefined ? "Expected errors" : "Objective"),
      horizontalAxis(frame, x, "Step"),
      cursor,
      lines,
    ],
    key,
  );
}
