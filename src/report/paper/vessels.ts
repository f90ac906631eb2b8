/** The exhibits of the fleet study. Each finding is worked out from the run's own figures. */
import type { Bias } from "../../cases/gfw.js";
import type { Figures, Outcome } from "../../study/paper/experiments.js";
import type { Comparison, GfwStudy, VesselGroup } from "../../study/paper/vessels.js";
import { change, figure, fixed, percent } from "../figures.js";
import { type Column, counted, gridOf, listed } from "../format.js";
import { charts, NARROW } from "../html/axes.js";
import { boxChart, hatchings, shareChart, shareLegend } from "../html/bands.js";
import { histogram, lineChart } from "../html/charts.js";
import { html } from "../html/markup.js";
import { note } from "../html/page.js";
import { type Exhibit, type Exhibits, figureColumns, statusOf } from "./exhibits.js";

const BIAS_WORDS: Readonly<Record<Bias, string>> = {
  hpi: "Good at finding cases; even odds of clearing other people.",
  hni: "Good at clearing other people; even odds of finding cases.",
  lpi: "Poor at clearing other people; even odds of finding cases.",
  lni: "Poor at finding cases; even odds of clearing other people.",
  hpln: "Good at finding cases, and poor at clearing other people.",
  hnlp: "Good at clearing other people, and poor at finding cases.",
};

/** An answer further than this from its bound may be too poor to draw a finding from. */
const WIDEST_COMPARED_GAP = 0.02;

const GROUP_NAMES = { fleet: "All vessels", "high-risk": "High-risk" };

function nameOf(group: VesselGroup["group"]): string {
  return group === "fleet" || group === "high-risk" ? GROUP_NAMES[group] : group.toUpperCase();
}

function isMonitored({ group }: VesselGroup): boolean {
  return !Object.hasOwn(GROUP_NAMES, group);
}

function isSettled({ gap }: Outcome): boolean {
  return gap !== null && gap <= WIDEST_COMPARED_GAP;
}

function distinct<Value>(values: readonly Value[]): Value[] {
  return [...new Set(values)];
}

function vesselColumns<Row extends { readonly figures: Figures | null }>(): Column<Row>[] {
  return [
    { heading: "Vessels", cell: ({ figures }) => fixed(figures?.sites, 0) },
    { heading: "Cost", cell: ({ figures }) => fixed(figures?.cost, 0) },
    ...figureColumns<Row>(),
  ];
}

export function vesselExhibits(study: GfwStudy): Exhibits {
  const { year, years, vessels, comparisons, solves } = study;
  const [usual, ...others] = distinct(comparisons.map(({ gamma }) => gamma)).map((gamma) =>
    comparisons.filter((comparison) => comparison.gamma === gamma),
  );
  return {
    title: "Which fishing vessels to monitor",
    introduction: `This page reruns the fleet experiments of Ray, Arora, Maass and Ventresca (2023). Each asks which vessels to monitor for forced labour so that enough cases are detected with the fewest errors. The detector's true rates are not known, so six biases are tried.`,
    terms: Object.entries(BIAS_WORDS).map(([bias, words]) => [bias.toUpperCase(), words]),
    cards: [
      ["Vessels", figure(vessels), `in ${year}`],
      ["K", figure(usual[0].minDetected), `at γ = ${usual[0].gamma}`],
      ["Years", figure(years.length), years.length > 2 ? `${years[0]} to ${years.at(-1)}` : years.join(" and ")],
      ["Solves", figure(solves), `${figure(study.open.length)} with a gap open`],
    ],
    list: [
      comparisonExhibit(
        usual,
        "Table 5: DTRAP and the baseline",
        "LNI and HNLP are infeasible with hard thresholds. The baseline detects less than DTRAP under every bias but HNI. It makes more errors under all but LPI, where the plans are very alike.",
      ),
      ...others.map((rows) =>
        comparisonExhibit(rows, `Table 5 at γ = ${rows[0].gamma}`, "The trends are like those at γ = 0.25."),
      ),
      gammaExhibit(study),
      penaltyExhibit(study),
      spreadExhibit(study),
      crewExhibit(study),
      gearExhibit(study),
    ],
  };
}

function comparisonExhibit(comparisons: readonly Comparison[], title: string, paper: string): Exhibit {
  const under = (test: (comparison: Comparison) => unknown) =>
    listed(comparisons.filter(test).map(({ bias }) => nameOf(bias))) || "no bias";
  const against = (test: (baseline: Figures, soft: Figures) => boolean) =>
    under(({ baseline, soft }) => isSettled(soft) && baseline && soft.figures && test(baseline, soft.figures));
  const unsettled = comparisons.some(({ soft }) => !isSettled(soft))
    ? ` The gap is too wide to compare them under ${under(({ soft }) => !isSettled(soft))}.`
    : "";
  const rows = comparisons.flatMap(({ bias, hard, soft, baseline }) => [
    { bias: nameOf(bias), model: "BIN", status: statusOf(hard), figures: hard.figures },
    { bias: "", model: "SOFTCON", status: statusOf(soft), figures: soft.figures },
    { bias: "", model: "Baseline", status: baseline ? `${figure(baseline.overlap)} in common` : "", figures: baseline },
  ]);
  return {
    title,
    about: `K is ${figure(comparisons[0].minDetected)}. BIN must meet K and L in every scenario. SOFTCON may miss them, at a price of ε = 20 errors a case. The baseline monitors the highest-scoring vessels, as many as SOFTCON does. Errors, detected and cleared are means over the scenarios.`,
    paper,
    found: `Hard thresholds are infeasible under ${under(({ hard }) => hard.status === "infeasible")}. The baseline detects less than SOFTCON under ${against((baseline, soft) => baseline.detected < soft.detected)}, and makes more errors under ${against((baseline, soft) => baseline.errors > soft.errors)}.${unsettled}`,
    grid: gridOf(rows, [
      { heading: "Bias", cell: ({ bias }) => bias, text: true },
      { heading: "Model", cell: ({ model }) => model, text: true },
      { heading: "Status", cell: ({ status }) => status, text: true },
      ...vesselColumns<(typeof rows)[number]>(),
    ]),
  };
}

function gammaExhibit({ gammas }: GfwStudy): Exhibit {
  const biases = distinct(gammas.map(({ bias }) => bias)).reverse();
  const at = (bias: Bias, gamma: number) => gammas.find((point) => point.bias === bias && point.gamma === gamma);
  const levels = distinct(gammas.map(({ gamma }) => gamma));
  const plot = (title: string, yLabel: string, measure: "errors" | "sites") => {
    const pointOf = (x: number, outcome?: Outcome) => {
      const y = outcome?.figures?.[measure] ?? null;
      return {
        x,
        y,
        tip: `γ = ${x}: ${y === null ? "no answer" : figure(y)}`,
        unproved: outcome?.status === "feasible",
      };
    };
    const series = biases.map((bias) => ({
      name: nameOf(bias),
      points: levels.map((gamma) => pointOf(gamma, at(bias, gamma))),
    }));
    return lineChart({ title, xLabel: "γ", yLabel, series, fromZero: true });
  };
  return {
    title: "The effect of γ",
    about:
      "K is γ times the number of vessels that the scoring model calls high-risk. These are BIN's answers as γ grows.",
    charts: charts([plot("Expected errors", "Errors", "errors"), plot("Vessels monitored", "Vessels", "sites")]),
    grid: gridOf(levels, [
      { heading: "γ", cell: (gamma) => String(gamma), text: true },
      ...biases.flatMap((bias): Column<number>[] => [
        { heading: `${nameOf(bias)} errors`, cell: (gamma) => fixed(at(bias, gamma)?.figures?.errors) },
        { heading: `${nameOf(bias)} vessels`, cell: (gamma) => fixed(at(bias, gamma)?.figures?.sites, 0) },
      ]),
    ]),
  };
}

function penaltyExhibit({ penalties }: GfwStudy): Exhibit {
  const [first, ...rest] = penalties;
  const base = first.figures?.sites;
  const steps = rest.flatMap(({ penalty, figures }) =>
    base && figures ? `by ${fixed(figures.sites / base)} at ε = ${penalty}` : [],
  );
  return {
    title: "Table 6: the penalty ε",
    about:
      "Under LNI, SOFTCON weighs its errors against the cases by which it falls short of K in the worst scenario. ε is the price of each.",
    paper: "From ε = 15, the number of vessels almost doubles at 20 and triples at 25.",
    found:
      steps.length > 0
        ? `From ε = ${first.penalty}, the number of vessels is multiplied ${listed(steps)}.`
        : `No vessel is monitored at ε = ${first.penalty}.`,
    grid: gridOf(penalties, [
      { heading: "ε", cell: ({ penalty }) => String(penalty), text: true },
      { heading: "Status", cell: statusOf, text: true },
      ...vesselColumns<GfwStudy["penalties"][number]>(),
      { heading: "Least detected", cell: ({ figures }) => fixed(figures?.leastDetected) },
    ]),
  };
}

function spreadExhibit({ spreads }: GfwStudy): Exhibit {
  const mean = (values: readonly number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;
  const measures = [
    ["errors", "Errors"],
    ["detected", "Detected"],
    ["cleared", "Cleared"],
  ] as const;
  const drawn = spreads.flatMap(({ bias, dtrap, baseline }) =>
    measures.map(([measure, name]) => {
      const centre = mean(dtrap[measure]);
      const deviations = (values: readonly number[]) => values.map((value) => 100 * (value / centre - 1));
      const series = [
        { name: "BIN", values: deviations(dtrap[measure]) },
        { name: "Baseline", values: deviations(baseline[measure]) },
      ];
      return (
        centre > 0 &&
        histogram({
          title: `${nameOf(bias)}: ${name.toLowerCase()}`,
          xLabel: "Difference from BIN's mean",
          xSuffix: "%",
          series,
          width: NARROW,
        })
      );
    }),
  );
  const shifts = (measure: "errors" | "detected") =>
    listed(
      spreads.map(
        ({ bias, dtrap, baseline }) => `${change(mean(baseline[measure]), mean(dtrap[measure]))} (${nameOf(bias)})`,
      ),
    );
  return {
    title: "Figure 2: across the scenarios",
    about:
      "Each chart shows one quantity in every scenario, for BIN and for the baseline, as a percentage above or below BIN's mean.",
    paper: "BIN detects more cases than the baseline, with fewer errors.",
    found:
      spreads.length === 0
        ? "BIN has no answer to compare."
        : `Against BIN, the baseline's errors are ${shifts("errors")}, and its cases detected ${shifts("detected")}.`,
    charts: charts(drawn, NARROW),
  };
}

function crewExhibit({ groups, years, year }: GfwStudy): Exhibit {
  const inYear = (at: number) => groups.filter((group) => group.year === at);
  const [fleet] = inYear(year);
  const chosen = inYear(year).flatMap((group) =>
    isMonitored(group) && group.crew ? { name: nameOf(group.group), crew: group.crew } : [],
  );
  const drawn = years.map((at) =>
    boxChart({
      title: `Crew sizes in ${at}`,
      xLabel: "People on board",
      rows: inYear(at).map((group) => ({
        name: nameOf(group.group),
        box: group.crew ?? undefined,
        series: isMonitored(group) ? 0 : 7,
      })),
    }),
  );
  const medians = listed(chosen.map(({ name, crew }) => `${figure(crew.median)} under ${name}`));
  const largest = Math.max(...chosen.map(({ crew }) => crew.max));
  return {
    title: "Figure 3: crew sizes",
    about:
      "The crews of the vessels that BIN monitors under each bias, beside those of the whole fleet and of its high-risk vessels.",
    paper: "HPI, LPI and HPLN favour larger crews, but the very largest are never chosen.",
    found:
      chosen.length === 0 || !fleet.crew
        ? `BIN monitors no vessel in ${year}.`
        : `In ${year} the median crew is ${figure(fleet.crew.median)} in the fleet, and ${medians}. The largest crew monitored is ${figure(largest)}, and the fleet's largest is ${figure(fleet.crew.max)}.`,
    charts: [
      charts(drawn),
      note(
        "A box holds the middle half and marks the median. Whiskers reach the last value within 1.5 boxes, and a ring marks the extreme.",
      ),
    ],
  };
}

function gearExhibit({ groups, gears, years }: GfwStudy): Exhibit {
  const parts = gears.map((gear) => gear.replaceAll("_", " "));
  const kinds = distinct(groups.map(({ group }) => group));
  const of = (kind: VesselGroup["group"]) => groups.filter(({ group }) => group === kind);
  const drawn = kinds.map((kind) =>
    shareChart(
      {
        title: Object.hasOwn(GROUP_NAMES, kind) ? nameOf(kind) : `Monitored under ${nameOf(kind)}`,
        xLabel: "Share of vessels",
        width: NARROW,
        rows: of(kind).map(({ year, gearCounts }) => ({ name: String(year), counts: gearCounts })),
      },
      parts,
    ),
  );
  const leaders = (bias: Bias) => {
    const led = of(bias).flatMap(({ year, gearCounts }) => {
      const most = Math.max(...gearCounts);
      return most > 0
        ? { year, part: parts[gearCounts.indexOf(most)], share: most / gearCounts.reduce((sum, count) => sum + count) }
        : [];
    });
    const spans = distinct(led.map(({ part }) => part)).map((part) => {
      const own = led.filter((entry) => entry.part === part);
      return `${part} in ${own.length === years.length && own.length > 2 ? "every year" : listed(own.map(({ year, share }) => `${year} (${percent(share, 0)})`))}`;
    });
    return spans.length === 0
      ? `Under ${nameOf(bias)} no vessel is monitored.`
      : `Under ${nameOf(bias)} the commonest gear is ${spans.join("; ")}.`;
  };
  return {
    title: "Figure 4: gear by year",
    about: `The gear of the vessels that BIN monitors, over ${counted(years.length, "year")}, beside that of the whole fleet and of its high-risk vessels.`,
    paper: "Under HPI and HPLN, drifting longlines are chosen most from 2012 to 2017, and squid jiggers in 2018.",
    found: `${leaders("hpi")} ${leaders("hpln")}`,
    charts: html`${hatchings()}${shareLegend(parts)}${charts(drawn, NARROW)}`,
  };
}
