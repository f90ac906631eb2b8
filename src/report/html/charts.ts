/** Charts with two scales: lines through points, histograms and columns. */
import {
  chart,
  colourOf,
  type Frame,
  FULL,
  horizontalAxis,
  legend,
  logScaleOver,
  marker,
  scaleOfNames,
  scaleOver,
  stroke,
  verticalAxis,
  WIDE,
} from "./axes.js";
import { html, type Markup } from "./markup.js";

function frameOf(width: number): Frame {
  const height = width >= WIDE ? 290 : 240;
  return { width, height, left: 54, right: width - 16, top: 32, bottom: height - 44 };
}

export interface Point {
  readonly x: number;
  /** Null where there is no answer: a cross above the scale marks the place. */
  readonly y: number | null;
  /** Shown when the pointer rests on it. */
  readonly tip?: string;
  /** Drawn hollow: an answer that is not proved the best. */
  readonly unproved?: boolean;
  /** Written beside it. */
  readonly label?: string;
}

interface LineChart {
  readonly title: string;
  readonly xLabel: string;
  readonly yLabel: string;
  readonly series: readonly { readonly name: string; readonly points: readonly Point[] }[];
  /** Where x is a choice among names, those names. Points then hold their numbers, and no line joins them. */
  readonly names?: readonly string[];
  readonly fromZero?: boolean;
  readonly ySuffix?: string;
  readonly width?: number;
}

const CROSS = "m-4-4 8 8m0-8-8 8";
const CROSS_BAND = 18;
/** A value this many times the median would flatten the rest, so the scale turns logarithmic. */
const FLATTENING = 10;

export function lineChart({ title, xLabel, yLabel, series, names, fromZero, ySuffix, width }: LineChart): Markup {
  const frame = frameOf(width ?? WIDE);
  const all = series.flatMap(({ points }) => points);
  const xs = all.map((point) => point.x);
  const ys = all.flatMap((point) => point.y ?? []);
  const x = names ? scaleOfNames(names, frame.left, frame.right) : scaleOver(xs, frame.left, frame.right);
  const top = frame.top + (ys.length < all.length ? CROSS_BAND : 0);
  const rising = ys.toSorted((a, b) => a - b);
  const logarithmic = !ySuffix && rising[0] > 0 && rising[rising.length - 1] > FLATTENING * rising[rising.length >> 1];
  const y = logarithmic
    ? logScaleOver(ys, frame.bottom, top)
    : scaleOver(fromZero ? [0, ...ys] : ys, frame.bottom, top, ySuffix);

  const mark = (index: number, point: Point) => {
    const at = x(point.x);
    if (point.y === null) {
      return html`<path class="line" d="M${at} ${frame.top + 2}${CROSS}"><title>${point.tip}</title></path>`;
    }
    const anchor = at > (frame.left + frame.right) / 2 ? "end" : "start";
    return html`${marker(index, at, y(point.y), point.tip, point.unproved)}${
      point.label &&
      html`<circle cx="${at}" cy="${y(point.y)}" r="9" class="line"/>
        <text class="strong halo" x="${at}" y="${y(point.y) - 15}" text-anchor="${anchor}">${point.label}</text>`
    }`;
  };
  const lines = series.map(({ points }, index) => {
    const path = points.map(
      (point, at) =>
        point.y !== null && html`${(points[at - 1]?.y ?? null) === null ? "M" : "L"}${x(point.x)} ${y(point.y)}`,
    );
    return html`<g class="${colourOf(index)}">${!names && stroke(index, path)}${points.map((point) => mark(index, point))}</g>`;
  });

  const keys = series.map(({ name }, index): [string, Markup] => [
    name,
    html`<g class="${colourOf(index)}">${!names && stroke(index, "M0 7h28")}${marker(index, 14, 7)}</g>`,
  ]);
  if (keys.length === 1) keys.pop();
  if (all.some((point) => point.unproved && point.y !== null)) {
    keys.push(["not proved the best", html`<g class="s6">${marker(0, 14, 7, undefined, true)}</g>`]);
  }
  if (ys.length < all.length) keys.push(["no answer", html`<path class="s6 line" d="M14 7${CROSS}"/>`]);
  const drawing = [
    verticalAxis(frame, y, logarithmic ? `${yLabel} (each line is ten times the last)` : yLabel),
    horizontalAxis(frame, x, xLabel),
    lines,
  ];
  return chart(title, frame, drawing, keys.length > 0 && legend(keys));
}

interface Histogram {
  readonly title: string;
  readonly xLabel: string;
  /** Each series has a value for each scenario. */
  readonly series: readonly { readonly name: string; readonly values: ArrayLike<number> }[];
  /** The scenarios' probabilities, where they differ. */
  readonly probabilities?: ArrayLike<number>;
  readonly limit?: { readonly value: number; readonly label: string };
  readonly xSuffix?: string;
  readonly width?: number;
}

const BIN_WIDTH = 9;
/** A limit further from the values than this many times their range is named, not drawn: it would flatten them. */
const FAR_LIMIT = 2;

export function histogram({ title, xLabel, series, probabilities, limit, xSuffix, width }: Histogram): Markup {
  const frame = frameOf(width ?? WIDE);
  let low = Infinity;
  let high = -Infinity;
  for (const { values } of series) {
    for (let scenario = 0; scenario < values.length; scenario++) {
      low = Math.min(low, values[scenario]);
      high = Math.max(high, values[scenario]);
    }
  }
  const reach = FAR_LIMIT * (high - low || Math.abs(high));
  const near = limit !== undefined && limit.value >= low - reach && limit.value <= high + reach;
  const x = scaleOver(near ? [low, high, limit.value] : [low, high], frame.left, frame.right, xSuffix);

  // A bin's edge falls on the limit, so that no bar straddles it.
  const origin = near ? x(limit.value) : frame.left;
  const tallies = series.map(({ values }) => {
    const percents = new Map<number, number>();
    for (let scenario = 0; scenario < values.length; scenario++) {
      const bin = Math.floor((Math.min(x(values[scenario]), frame.right - 0.01) - origin) / BIN_WIDTH);
      percents.set(bin, (percents.get(bin) ?? 0) + 100 * (probabilities?.[scenario] ?? 1 / values.length));
    }
    return percents;
  });
  const y = scaleOver([0, ...tallies.flatMap((percents) => [...percents.values()])], frame.bottom, frame.top, "%");
  const edge = (bin: number) => Math.min(frame.right, Math.max(frame.left, origin + bin * BIN_WIDTH));
  const shapes = tallies.map((percents, index) => {
    const first = Math.min(...percents.keys());
    const steps = Array.from(
      { length: Math.max(...percents.keys()) - first + 1 },
      (_, at) => html`V${y(percents.get(first + at) ?? 0)}H${edge(first + at + 1)}`,
    );
    const path = html`M${edge(first)} ${frame.bottom}${steps}V${frame.bottom}`;
    return html`<g class="${colourOf(index)}">${stroke(index, path, "area")}</g>`;
  });

  const onRight = limit !== undefined && x(limit.value) > (frame.left + frame.right) / 2;
  const place = near ? origin : onRight ? frame.right : frame.left;
  const caption = near ? limit.label : onRight ? `${limit?.label}, far above →` : `← ${limit?.label}, far below`;
  const rule =
    limit &&
    html`${near && html`<path class="limit" d="M${origin} ${frame.top}V${frame.bottom}"/>`}
      <text class="strong halo" x="${place + (onRight ? -6 : 6)}" y="${frame.top + 14}" text-anchor="${onRight ? "end" : "start"}">${caption}</text>`;
  const drawing = [verticalAxis(frame, y, "Share of scenarios"), horizontalAxis(frame, x, xLabel), shapes, rule];
  return chart(title, frame, drawing, areaLegend(series));
}

function areaLegend(series: readonly { readonly name: string }[]): Markup | false {
  const swatch = (index: number) => html`<g class="${colourOf(index)}">${stroke(index, "M2 2h24v10H2z", "area")}</g>`;
  return series.length > 1 && legend(series.map(({ name }, index) => [name, swatch(index)]));
}

interface ColumnChart extends Pick<LineChart, "title" | "xLabel" | "yLabel"> {
  readonly names: readonly string[];
  /** Each has a value for each name. */
  readonly series: readonly { readonly name: string; readonly values: readonly number[] }[];
}

/** The share of a name's width that its columns fill. */
const FILLED = 0.72;

/** A group of columns for each name, across the full width of a page. */
export function columnChart({ title, xLabel, yLabel, names, series }: ColumnChart): Markup {
  const frame = frameOf(FULL);
  const x = scaleOfNames(names, frame.left, frame.right);
  const y = scaleOver([0, ...series.flatMap(({ values }) => values)], frame.bottom, frame.top);
  const width = (FILLED * (x(1) - x(0))) / series.length;
  const columns = series.map(({ values }, index) => {
    const left = (at: number) => x(at) + (index - series.length / 2) * width + 1;
    const path = values.map((value, at) => html`M${left(at)} ${frame.bottom}V${y(value)}h${width - 2}V${frame.bottom}`);
    return html`<g class="${colourOf(index)}">${stroke(index, path, "area")}</g>`;
  });
  return chart(
    title,
    frame,
    [verticalAxis(frame, y, yLabel), horizontalAxis(frame, x, xLabel), columns],
    areaLegend(series),
  );
}
