/** The bound closing on the answer, and the scenarios against their threshold. */
import { finish } from "../../../base/steps.js";
import type { Instance } from "../../../dtrap/instance.js";
import { Layout } from "../../../dtrap/layout.js";
import { sumScenarios } from "../../../dtrap/totals.js";
import {
  chart,
  type Frame,
  horizontalAxis,
  legend,
  marker,
  scaleOfNames,
  scaleOver,
  stroke,
  verticalAxis,
} from "../../../report/html/axes.js";
import { type Content, html, type Markup } from "../../../report/html/markup.js";
import { note } from "../../../report/html/page.js";
import type { Point, Step } from "../../explain/steps.js";
import { apart, figure, some } from "../../explain/wording.js";

function frameOf(height: number): Frame {
  return { width: 420, height, left: 50, right: 404, top: 30, bottom: height - 42 };
}

const BOUND_FRAME = frameOf(250);
const SCENARIO_FRAME = frameOf(290);
const LINES = [
  { field: "objective", label: "best answer", colour: "s1" },
  { field: "bound", label: "proved bound", colour: "s0" },
] as const;
/** An early answer worse than the last by this many root gaps would flatten the chart, and is left off it. */
const HEADROOM = 3;
/** Up to this many scenarios each has its name on the axis. Above the next, only those with the least room are drawn. */
const FEW_SCENARIOS = 12;
const MOST_SCENARIOS = 2000;

export function boundsView(steps: readonly Step[], index: number): Markup {
  const frame = BOUND_FRAME;
  const least = steps.find(({ bound }) => Number.isFinite(bound))?.bound ?? -Infinity;
  const best = steps[steps.length - 1].objective;
  const ceiling = best > least ? best + HEADROOM * (best - least) : Infinity;
  const onChart = (value: number) => Number.isFinite(value) && value <= ceiling;
  const values = steps.flatMap(({ bound, objective }) => [bound, objective]).filter(onChart);
  if (values.length === 0) return note("This solve has neither an answer nor a finite bound.");
  const x = scaleOver([0, Math.max(5, steps.length)], frame.left, frame.right);
  const y = scaleOver(values, frame.bottom, frame.top);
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
    now.bound === now.objective ? [figure(now.bound), figure(now.bound)] : apart(now.bound, now.objective);
  const title = `${Number.isFinite(now.bound) ? `Bound ${bound}` : "No bound"}, ${now.objective < Infinity ? `best answer ${objective}${onChart(now.objective) ? "" : " (off the chart)"}` : "no answer"}`;
  const cursor = html`<path class="axis" d="M${x(index + 1)} ${frame.top}V${frame.bottom}"/>`;
  const key = legend(
    LINES.map(({ label, colour }, series) => [label, html`<g class="${colour}">${marker(series, 14, 7)}</g>`]),
  );
  return chart(
    title,
    frame,
    [verticalAxis(frame, y, "Expected errors"), horizontalAxis(frame, x, "Step"), cursor, lines],
    key,
  );
}

const STANDINGS = [
  { label: "has room", colour: "s7" },
  { label: "tight", colour: "s0" },
  { label: "missed", colour: "s1" },
] as const;

export class ScenarioView {
  /** By name: the site whose level of monitoring a variable is. */
  private readonly siteOfVariable: Map<string, number>;

  constructor(private readonly instance: Instance) {
    const layout = new Layout(instance);
    this.siteOfVariable = new Map(instance.ids.map((_, site) => [layout.columnName(site), site]));
  }

  /** Each scenario's total at a point, which may hold fractions. The evaluator adds them up, as it would an answer's. */
  draw({ values, tight }: Point, threshold: string, subject: string): Markup {
    const { instance } = this;
    const frame = SCENARIO_FRAME;
    const levels = new Map(instance.resources ? [] : [...instance.min.entries()].filter(([, least]) => least > 0));
    for (const [name, value] of values) levels.set(this.siteOfVariable.get(name) ?? -1, value);
    levels.delete(-1);
    const placed = [...levels].map(([site, level]) => ({ site, level, units: level, resources: [] }));
    const { thresholds } = finish(sumScenarios(instance, placed));
    const { row, value, limit } = thresholds.find(({ row }) => row.name === threshold) ?? thresholds[0];

    const varies = limit.some((own) => own !== limit[0]);
    const height = (scenario: number) => value[scenario] - (varies ? limit[scenario] : 0);
    const room = (scenario: number) => row.sense * (value[scenario] - limit[scenario]);
    const numberOf = (scenario: number) => instance.scenarioNumbers?.[scenario] ?? scenario + 1;
    const standing = (scenario: number) => {
      if (tight.includes(`${row.name}[${numberOf(scenario)}]`)) return 1;
      return room(scenario) < -1e-6 * Math.max(1, limit[scenario]) ? 2 : 0;
    };
    const all = [...value.keys()];
    const groups = STANDINGS.map((_, kind) => all.filter((scenario) => standing(scenario) === kind));
    const drawn = new Set(all.sort((a, b) => room(a) - room(b)).slice(0, MOST_SCENARIOS));
    const few = all.length <= FEW_SCENARIOS;
    const x = few
      ? scaleOfNames(
          Array.from(value, (_, scenario) => String(numberOf(scenario))),
          frame.left,
          frame.right,
        )
      : scaleOver([0, all.length], frame.left, frame.right);
    const line = varies ? 0 : limit[0];
    const y = scaleOver([line, ...Array.from(drawn, height)], frame.bottom, frame.top);
    const dots = [0, 2, 1].map((kind) => {
      const spots = groups[kind]
        .filter((scenario) => drawn.has(scenario) || kind === 1)
        .map((scenario) => [x(few ? scenario : scenario + 1), y(height(scenario))]);
      const marks =
        few || kind === 1
          ? spots.map(([across, down]) => marker(kind, across, down))
          : html`<path class="line" stroke-linecap="round" d="${spots.map(([across, down]) => html`M${across} ${down}h.6`)}"/>`;
      return html`<g class="${STANDINGS[kind].colour}">${marks}</g>`;
    });
    const drawing = [
      verticalAxis(frame, y, `Total for ${row.name}${varies ? ", less its limit" : ""}`),
      horizontalAxis(frame, x, "Scenario"),
      html`<path class="limit" d="M${frame.left} ${y(line)}H${frame.right}"/>`,
      dots,
    ];
    const key = legend([
      ...STANDINGS.map(
        ({ label, colour }, kind) => [label, html`<g class="${colour}">${marker(kind, 14, 7)}</g>`] as const,
      ),
      ["limit", html`<path class="limit" d="M2 7h22"/>`],
    ]);
    const tightNumbers =
      groups[1].length > 0 &&
      ` (${some(
        groups[1].map((scenario) => String(numberOf(scenario))),
        4,
      )})`;
    const title = `${subject}: ${figure(groups[1].length)} tight${tightNumbers || ""}, ${figure(groups[2].length)} missed, of ${figure(all.length)}`;
    return chart(title, frame, drawing, key);
  }
}
