/** The benchmark's charts: performance profiles, and dtrap's time and memory as problems grow. */
import { profile, races, solversOf } from "./peers/summary.js";
import { showCount, showTime } from "./record.js";

const WIDTH = 900;
const PROFILE_HEIGHT = 220;
const CURVE_HEIGHT = 170;
/** Colours that stay apart under colour blindness. Dashes mark the peers that need no native code. */
const COLOURS = {
  dtrap: "#0072b2",
  other: "#555",
  HiGHS: "#d55e00",
  SCIP: "#e69f00",
  "glpk.js": "#009e73",
  YALPS: "#cc79a7",
};

const round = (value) => value.toFixed(1);
const text = (x, y, words, more = "") => `<text x="${round(x)}" y="${round(y)}" ${more}>${words}</text>`;
const rule = (x1, y1, x2, y2) => `<path d="M${round(x1)} ${round(y1)}L${round(x2)} ${round(y2)}" stroke="#ddd"/>`;
const dot = (x, y, colour, filled = true) =>
  `<circle cx="${round(x)}" cy="${round(y)}" r="5" stroke="${colour}" stroke-width="2" fill="${filled ? colour : "none"}"/>`;
const line = (path, solver) =>
  `<path d="${path}" fill="none" stroke="${COLOURS[solver.split(" ")[0]]}" stroke-width="${solver === "dtrap" ? 3.5 : 2}"${/Web|Java/.test(solver) ? ' stroke-dasharray="6 3"' : ""}/>`;
const escaped = (words) => words.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
const [MIDDLE, END, BOLD] = ['text-anchor="middle"', 'text-anchor="end"', 'font-weight="bold"'];

/** Maps the whole decades that hold `values` onto the pixels from `start` to `end`. */
function logScale(values, start, end) {
  const low = Math.floor(Math.log10(Math.min(...values)));
  const high = Math.max(low + 1, Math.ceil(Math.log10(Math.max(...values))));
  const at = (value) => start + ((end - start) * (Math.log10(value) - low)) / (high - low);
  return { at, ticks: Array.from({ length: high - low + 1 }, (_, step) => 10 ** (low + step)) };
}

/** One set's performance profile. */
function profilePanel(set, problems, left, top) {
  const [right, roof, bottom] = [left + WIDTH / 2 - 110, top + 20, top + PROFILE_HEIGHT];
  const curves = profile(problems);
  const x = logScale([1, ...curves.flatMap(([, ratios]) => ratios)], left, right);
  const y = (count) => bottom - ((bottom - roof) * count) / problems.length;
  const steps = (ratios) => ratios.map((ratio, k) => `H${round(x.at(ratio))}V${round(y(k + 1))}`).join("");
  return [
    text(left - 50, top, `${escaped(set)} (${problems.length})`, BOLD),
    ...x.ticks.flatMap((tick) => [
      rule(x.at(tick), roof, x.at(tick), bottom),
      text(x.at(tick), bottom + 16, `${showCount(tick)}×`, MIDDLE),
    ]),
    ...[0, 0.25, 0.5, 0.75, 1].flatMap((share) => {
      const height = y(share * problems.length);
      return [rule(left, height, right, height), text(left - 9, height + 4, `${100 * share}%`, END)];
    }),
    text((left + right) / 2, bottom + 34, "Warm time, as a multiple of the fastest solver's", MIDDLE),
    ...curves.toReversed().map(([solver, ratios]) => line(`M${left} ${bottom}${steps(ratios)}H${right}`, solver)),
  ];
}

/** `points` lists [size, entry]. */
function curvePanel(title, points, left, top) {
  const [right, bottom] = [left + WIDTH / 2 - 110, top + CURVE_HEIGHT];
  const x = logScale(
    points.map(([size]) => size),
    left,
    right,
  );
  const y = logScale(
    points.map(([, { seconds }]) => seconds),
    bottom,
    top + 20,
  );
  const places = points.map(([size, entry]) => [x.at(size), y.at(entry.seconds), entry]);
  return [
    text(left - 50, top, title, BOLD),
    ...x.ticks.flatMap((tick) => [
      rule(x.at(tick), top + 20, x.at(tick), bottom),
      text(x.at(tick), bottom + 16, showCount(tick), MIDDLE),
    ]),
    ...y.ticks.flatMap((tick) => [
      rule(left, y.at(tick), right, y.at(tick)),
      text(left - 9, y.at(tick) + 4, showTime(tick), END),
    ]),
    `<polyline points="${places.map(([a, b]) => `${round(a)},${round(b)}`).join(" ")}" fill="none" stroke="${COLOURS.dtrap}" stroke-width="2"/>`,
    ...places.flatMap(([a, b, entry]) => [
      dot(a, b, COLOURS.dtrap, !entry.stopped),
      text(a, b - 11, `${showCount(entry.megabytes)} MB`, `${MIDDLE} font-size="11"`),
    ]),
  ];
}

function svg(title, height, parts) {
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" font-family="sans-serif" font-size="13" role="img">`,
    `<title>${title}</title>`,
    `<rect width="${WIDTH}" height="${height}" fill="#fff"/>`,
    ...parts,
    "</svg>\n",
  ].join("\n");
}

/** A panel for each set of a race's entries, two to a row. */
export function profileChart(entries) {
  const sets = [...new Set(entries.map(({ set }) => set))];
  const solvers = solversOf(races(entries));
  const title = "The share of problems that each solver proves within a multiple of the fastest one's time";
  const key = solvers.flatMap((solver, k) => {
    const [x, y] = [20 + 220 * (k % 4), 50 + 20 * Math.floor(k / 4)];
    return [line(`M${x} ${y - 4}h32`, solver), text(x + 40, y, solver)];
  });
  const top = (k) => 66 + 20 * Math.ceil(solvers.length / 4) + (PROFILE_HEIGHT + 70) * Math.floor(k / 2);
  const panels = sets.flatMap((set, k) => profilePanel(set, races(entries, set), 70 + ((k % 2) * WIDTH) / 2, top(k)));
  return svg(title, top(sets.length + 1) - 20, [text(20, 24, `${title}. Higher is better.`, BOLD), ...key, ...panels]);
}

export function scaleChart(byVessels, byScenarios) {
  const height = CURVE_HEIGHT + 84;
  return svg("dtrap's time and memory by size, on synthetic data", height, [
    ...curvePanel("Whole command, by vessels (1,000 scenarios)", byVessels, 70, 28),
    ...curvePanel("Whole command, by scenarios (8,500 vessels)", byScenarios, WIDTH / 2 + 70, 28),
    text(20, height - 12, "All data is synthetic.", 'fill="#555"'),
  ]);
}
