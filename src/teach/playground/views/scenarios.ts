/** The scenarios against their threshold, at any point of the solve. */
import { finish } from "../../../base/steps.js";
import { rowTolerance } from "../../../base/tolerances.js";
import type { Instance } from "../../../dtrap/instance.js";
import { Layout } from "../../../dtrap/layout.js";
import { sumScenarios } from "../../../dtrap/totals.js";
import {
  chart,
  horizontalAxis,
  legend,
  marker,
  scaleOfNames,
  scaleOver,
  verticalAxis,
} from "../../../report/html/axes.js";
import { html, type Markup } from "../../../report/html/markup.js";
import { gradeColumn } from "../../../saa/model/resources.js";
import type { Point } from "../../explain/steps.js";
import { figure, some } from "../../explain/wording.js";
import { frameOver } from "./frame.js";

const HEIGHT = 290;
/** Up to this many scenarios each has its name on the axis. Above the next, only those with the least room are drawn. */
const FEW_SCENARIOS = 12;
const MOST_SCENARIOS = 2000;

const STANDINGS = [
  { label: "has room", colour: "s7" },
  { label: "tight", colour: "s0" },
  { label: "missed", colour: "s1" },
] as const;

export class ScenarioView {
  /** By name: the site whose level of monitoring a variable adds to, and how much a unit of it adds. */
  private readonly placeOfVariable = new Map<string, { site: number; viability: number }>();

  constructor(private readonly instance: Instance) {
    const layout = new Layout(instance);
    for (const site of instance.ids.keys()) {
      if (!layout.resources) this.placeOfVariable.set(layout.columnName(site), { site, viability: 1 });
      for (const [grade, { viability }] of layout.resources?.grades.entries() ?? [])
        this.placeOfVariable.set(layout.columnName(gradeColumn(layout, site, grade)), { site, viability });
    }
  }

  /** Each scenario's total at a point, which may hold fractions. The evaluator adds them up, as it would an answer's. */
  draw({ values, tight }: Point, threshold: string, subject: string, width: number): Markup {
    const { instance } = this;
    const levels = new Map(instance.resources ? [] : [...instance.min.entries()].filter(([, least]) => least > 0));
    for (const [name, value] of values) {
      const place = this.placeOfVariable.get(name);
      const others = place && instance.resources ? (levels.get(place.site) ?? 0) : 0;
      if (place) levels.set(place.site, others + place.viability * value);
    }
    const placed = [...levels].map(([site, level]) => ({ site, level, units: level, resources: [] }));
    const { thresholds } = finish(sumScenarios(instance, placed));
    const { row, value, limit } = thresholds.find(({ row }) => row.name === threshold) ?? thresholds[0];

    const varies = limit.some((own) => own !== limit[0]);
    const height = (scenario: number) => value[scenario] - (varies ? limit[scenario] : 0);
    const room = (scenario: number) => row.sense * (value[scenario] - limit[scenario]);
    const numberOf = (scenario: number) => instance.scenarioNumbers?.[scenario] ?? scenario + 1;
    const standing = (scenario: number) => {
      if (tight.includes(`${row.name}[${numberOf(scenario)}]`)) return 1;
      return room(scenario) < -rowTolerance(limit[scenario]) ? 2 : 0;
    };
    const all = [...value.keys()];
    const groups = STANDINGS.map((_, kind) => all.filter((scenario) => standing(scenario) === kind));
    const drawn = new Set(all.sort((a, b) => room(a) - room(b)).slice(0, MOST_SCENARIOS));
    const few = all.length <= FEW_SCENARIOS;
    const line = varies ? 0 : limit[0];
    const { frame, y } = frameOver([line, ...Array.from(drawn, height)], width, HEIGHT);
    const x = few
      ? scaleOfNames(
          Array.from(value, (_, scenario) => String(numberOf(scenario))),
          frame.left,
          frame.right,
        )
      : scaleOver([0, all.length], frame.left, frame.right);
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
