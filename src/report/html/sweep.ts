/** The report of a sweep or of merged replications, and the section for a frontier. */
import type { Row } from "../../study/batch.js";
import type { Frontier } from "../../study/frontier.js";
import { type Axes, describeSettings } from "../../study/grid.js";
import { mergeRows } from "../../study/merge.js";
import { summarizeReplications } from "../../study/replications.js";
import { errorsOf } from "../decision.js";
import { figure, percent } from "../figures.js";
import { counted, listed } from "../format.js";
import { FRONTIER_WORDS, MEASURES, rowsCaveats, shownColumns } from "../rows.js";
import { charts } from "./axes.js";
import { lineChart, type Point } from "./charts.js";
import { replicationsSection } from "./evidence.js";
import { type Content, html } from "./markup.js";
import { cards, note, notice, page, type ReportOptions, type Section } from "./page.js";
import { settingsSection, termsSection } from "./settings.js";
import { type Pair, table } from "./table.js";

/** More lines than this cannot be told apart, and more points would weigh the page down. */
const MOST_LINES = 8;
const MOST_POINTS_ON_A_LINE = 200;
const MOST_VALUES_LISTED = 30;

/** One self-contained page for the rows of a sweep, whole or in part, or for all the rows of some replications. */
export function rowsReport(all: readonly Row[], options: ReportOptions = {}): string {
  const { rows, missing } = mergeRows(all);
  const { part, synthetic } = rows[0];
  const count = (status: Row["status"]) => rows.filter((row) => row.status === status).length;
  const open = count("feasible") + count("unknown");
  const axes = part.kind === "sweep" ? part.axes : {};
  const varied = listed(Object.keys(axes));
  const valuesOf = (values: Axes[string]) =>
    values.length > MOST_VALUES_LISTED
      ? `${figure(values.length)} values, from ${values[0]} to ${values.at(-1)}`
      : values.join(", ");
  return page({
    kind: part.kind === "sweep" ? "Sweep" : "Replications",
    title:
      options.title ??
      (part.kind === "sweep"
        ? `${part.name ? `${part.name}: the` : "The"} effect of ${varied}`
        : (part.name ?? "Replications")),
    synthetic,
    summary: html`${rowsCaveats(rows).map(notice)}<p class="lead">The problem was solved ${counted(rows.length, "time")}, ${part.kind === "sweep" ? `for different values of ${varied}` : "each on scenarios of its own"}. ${range(rows)}</p>
      ${cards([
        ["Points", figure(rows.length), missing.length > 0 ? `of ${figure(part.points)}` : undefined],
        ["Proved optimal", figure(count("optimal"))],
        ["Infeasible", figure(count("infeasible")), "no plan meets the limits"],
        ["Left open", figure(open), "stopped before a proof"],
      ])}
      ${missing.length > 0 && notice(`This is part of the run: it lacks ${counted(missing.length, "point")}.`)}`,
    sections: [
      part.kind === "sweep" ? chartsSection(rows, axes) : replicationsSection(summarizeReplications(rows).replications),
      {
        title: "Every point",
        body: [
          table(rows, shownColumns(rows), { sortable: true }),
          note("Errors, detected and cleared are means over the scenarios."),
        ],
      },
      termsSection(),
      settingsSection(
        [...Object.entries(axes).map(([name, values]): Pair => [name, valuesOf(values)]), ["Key of the run", part.key]],
        options,
      ),
    ],
  });
}

function range(rows: readonly Row[]): string {
  const answers = rows.flatMap(({ evaluation, settings }) =>
    evaluation ? { errors: errorsOf(evaluation), settings } : [],
  );
  answers.sort((a, b) => a.errors - b.errors);
  const at = ({ errors, settings }: (typeof answers)[number]) => `${figure(errors)} (${describeSettings(settings)})`;
  return answers.length < 2 ? "" : `Expected errors run from ${at(answers[0])} to ${at(answers[answers.length - 1])}.`;
}

/** The axis of numbers that has the most values runs along x, and each combination of the others is a line. */
function chartsSection(rows: readonly Row[], axes: Axes): Section {
  const isNumeric = (name: string) =>
    name !== "seed" && axes[name].length > 1 && axes[name].every((value) => typeof value === "number");
  const [along] = Object.keys(axes).sort(
    (a, b) => Number(isNumeric(b)) - Number(isNumeric(a)) || axes[b].length - axes[a].length,
  );
  const xOf = ({ settings }: Row) =>
    isNumeric(along) ? Number(settings[along]) : axes[along].indexOf(settings[along]);
  const stride = Math.ceil(axes[along].length / MOST_POINTS_ON_A_LINE);
  const lines = new Map<string, Row[]>();
  for (const row of rows) {
    const name = describeSettings(
      Object.fromEntries(Object.entries(row.settings).filter(([other]) => other !== along)),
    );
    const line = lines.get(name) ?? [];
    line.push(row);
    lines.set(name, line);
  }
  const drawn = [...lines].slice(0, MOST_LINES).map(([name, line]) => ({
    name,
    line: line.sort((a, b) => xOf(a) - xOf(b)).filter((_, index) => index % stride === 0),
  }));
  const plot = (title: string, yLabel: string, measure: keyof typeof MEASURES, factor = 1): Content => {
    const pointOf = (row: Row): Point => {
      const value = MEASURES[measure](row) ?? null;
      const y = value === null ? null : factor * value;
      const tip = `${describeSettings(row.settings)}: ${y === null ? row.status : figure(y)}`;
      return { x: xOf(row), y, tip, unproved: row.status === "feasible" };
    };
    const series = drawn.map(({ name, line }) => ({ name, points: line.map(pointOf) }));
    const names = isNumeric(along) ? undefined : axes[along].map(String);
    const any = measure === "errors" || series.some(({ points }) => points.some(({ y }) => y !== null));
    return (
      any &&
      lineChart({ title, xLabel: along, yLabel, series, names, fromZero: true, ySuffix: factor === 1 ? "" : "%" })
    );
  };
  return {
    title: "Charts",
    body: [
      charts([
        plot("Expected errors", "Errors", "errors"),
        plot("Trafficking cases detected", "Cases, on average", "meanDetected"),
        plot("Sites monitored", "Sites", "sites"),
        plot("Risk of a miss on fresh scenarios", "Miss rate", "missRate", 100) || plot("Cost", "Cost", "cost"),
      ]),
      lines.size > MOST_LINES &&
        note(`The charts show the first ${MOST_LINES} of ${figure(lines.size)} combinations of the other settings.`),
      stride > 1 && note(`The charts show one point in every ${stride}.`),
    ],
  };
}

export function frontierSection({ kind, points, stated }: Frontier): Section {
  const { title, setting } = FRONTIER_WORDS[kind];
  const plot = (
    heading: string,
    xLabel: string,
    yLabel: string,
    at: (point: Frontier["points"][number]) => [number, number | null],
  ) => {
    const drawn = points.flatMap((point, index): Point[] => {
      if (kind === "errors" && !point.evaluation) return [];
      const [x, y] = at(point);
      const tip = `${xLabel} ${figure(x)}: ${y === null ? point.status : figure(y)}`;
      return [{ x, y, tip, unproved: point.status === "feasible", label: index === stated ? "as stated" : undefined }];
    });
    return (
      drawn.length > 0 && lineChart({ title: heading, xLabel, yLabel, series: [{ name: heading, points: drawn }] })
    );
  };
  const levelOf = ({ settings }: Frontier["points"][number]) => Number(settings.minDetected);
  const drawn =
    kind === "detected"
      ? [
          plot("What a higher K costs", "K", "Expected errors", (point) => [levelOf(point), MEASURES.errors(point)]),
          plot("The sites that it takes", "K", "Sites monitored", (point) => [levelOf(point), MEASURES.sites(point)]),
        ]
      : [
          plot("What one error costs in the other", "False positives", "False negatives", (point) => [
            MEASURES.falsePositives(point) ?? 0,
            MEASURES.falseNegatives(point) ?? null,
          ]),
          plot("What that does to their sum", "False positives", "Expected errors", (point) => [
            MEASURES.falsePositives(point) ?? 0,
            MEASURES.errors(point),
          ]),
        ];
  const worstGap = Math.max(0, ...points.map(({ status, gap }) => (status === "feasible" ? (gap ?? 0) : 0)));
  const about =
    kind === "detected"
      ? "Each point is the best plan for one value of K, with every other limit as it was."
      : "Each point is the best plan when the two errors are weighed differently: a false negative counts the weight, and a false positive 2 less the weight. Moving right overlooks fewer cases, and raises more false alarms.";
  return {
    title,
    body: html`<p>${about}</p>${charts(drawn)}${table(
      points,
      shownColumns(points, () => setting),
    )}
      ${worstGap > 0 && note(`Hollow points were not proved the best in the time allowed. The widest gap is ${percent(worstGap)}.`)}`,
  };
}
