/** The benchmark page's chart: dtrap beside its peers, and its time and memory as problems grow. Every scale is logarithmic. */
import { showCount, showTime } from "./record.js";

const WIDTH = 900;
const ROW_HEIGHT = 26;
const CURVE_HEIGHT = 170;
/** Colours that stay apart under colour blindness. */
const COLOURS = { dtrap: "#0072b2", HiGHS: "#d55e00", "glpk.js": "#009e73", YALPS: "#cc79a7" };

const round = (value) => value.toFixed(1);
const text = (x, y, words, more = "") => `<text x="${round(x)}" y="${round(y)}" ${more}>${words}</text>`;
const rule = (x1, y1, x2, y2) => `<path d="M${round(x1)} ${round(y1)}L${round(x2)} ${round(y2)}" stroke="#ddd"/>`;
const dot = (x, y, colour, filled = true) =>
  `<circle cx="${round(x)}" cy="${round(y)}" r="5" stroke="${colour}" stroke-width="2" fill="${filled ? colour : "none"}"/>`;
const [MIDDLE, END, BOLD] = ['text-anchor="middle"', 'text-anchor="end"', 'font-weight="bold"'];

/** Maps the whole decades that hold `values` onto the pixels from `start` to `end`. */
function logScale(values, start, end) {
  const low = Math.floor(Math.log10(Math.min(...values)));
  const high = Math.max(low + 1, Math.ceil(Math.log10(Math.max(...values))));
  const at = (value) => start + ((end - start) * (Math.log10(value) - low)) / (high - low);
  return { at, ticks: Array.from({ length: high - low + 1 }, (_, step) => 10 ** (low + step)) };
}

/** `problems` lists [label, { solver: entry }]. */
function peerPanel(problems, top) {
  const time = ({ stopped, seconds, limit }) => (stopped ? limit : seconds);
  const x = logScale(
    problems.flatMap(([, solvers]) => Object.values(solvers).map(time)),
    240,
    WIDTH - 40,
  );
  const bottom = top + 36 + ROW_HEIGHT * problems.length;
  return [
    text(
      20,
      top,
      "Time to prove the optimum, each peer run in its faster way. A hollow mark is no proof within the limit.",
      BOLD,
    ),
    ...Object.entries(COLOURS).flatMap(([solver, colour], k) => [
      dot(245 + 100 * k, top + 20, colour),
      text(256 + 100 * k, top + 24, solver),
    ]),
    ...x.ticks.flatMap((tick) => [
      rule(x.at(tick), top + 36, x.at(tick), bottom),
      text(x.at(tick), bottom + 16, showTime(tick), MIDDLE),
    ]),
    ...problems.flatMap(([label, solvers], row) => {
      const y = top + 36 + ROW_HEIGHT * (row + 0.5);
      // Peers that stop at the same limit are staggered, so that each shows.
      const marks = Object.entries(solvers).map(([solver, entry], k) =>
        dot(x.at(time(entry)), y + (entry.stopped ? 4 * k - 8 : 0), COLOURS[solver], !entry.stopped),
      );
      return [text(228, y + 4, label, END), rule(240, y, WIDTH - 40, y), ...marks];
    }),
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

export function chart(problems, byVessels, byScenarios) {
  const curvesTop = 124 + ROW_HEIGHT * problems.length;
  const height = curvesTop + CURVE_HEIGHT + 56;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" font-family="sans-serif" font-size="13" role="img">`,
    "<title>Solve times of dtrap and its peers, and dtrap's time and memory by size, on synthetic data</title>",
    `<rect width="${WIDTH}" height="${height}" fill="#fff"/>`,
    ...peerPanel(problems, 28),
    ...curvePanel("Whole command, by vessels (1,000 scenarios)", byVessels, 70, curvesTop),
    ...curvePanel("Whole command, by scenarios (8,500 vessels)", byScenarios, WIDTH / 2 + 70, curvesTop),
    text(20, height - 12, "All data is synthetic.", 'fill="#555"'),
    "</svg>\n",
  ].join("\n");
}
