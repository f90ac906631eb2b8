/** What every chart shares: scales with round ticks, the frame, series' marks and the legend. */
import { type Content, html, type Markup } from "./markup.js";

export interface Scale {
  /** A value's coordinate. */
  (value: number): number;
  readonly ticks: readonly { readonly value: number; readonly label: string }[];
  /** Whether the ticks are names, which cannot be read off their neighbours. */
  readonly named?: boolean;
}

/** A chart's size, in the units of its SVG, and the edges of the area that holds the data. */
export interface Frame {
  readonly width: number;
  readonly height: number;
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
}

/** One full chart, two wide ones or three narrow ones fill a page's width with their text at its natural size. */
export const FULL = 990;
export const WIDE = 480;
export const NARROW = 312;
/** About the width of a character. */
export const CHARACTER_WIDTH = 7.2;

const TICK_SPACING = 64;

/** A scale over round numbers that take in every value, from one coordinate to another. */
export function scaleOver(values: readonly number[], from: number, to: number, suffix = ""): Scale {
  let low = values.reduce((least, value) => Math.min(least, value), Infinity);
  let high = values.reduce((most, value) => Math.max(most, value), -Infinity);
  if (values.length === 0) [low, high] = [0, 1];
  if (high - low <= 1e-9 * Math.abs(high)) {
    const room = Math.abs(high) / 20;
    [low, high] = [low - room, high + (room || 1)];
  }
  const rough = (high - low) / Math.max(3, Math.abs(to - from) / TICK_SPACING);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((multiple) => multiple * power >= 0.8 * rough) ?? 10);
  const first = Math.floor(low / step + 1e-9);
  const last = Math.ceil(high / step - 1e-9);
  const ticks = Array.from({ length: last - first + 1 }, (_, index) => {
    const value = (first + index) * step;
    return { value, label: tickLabel(value, step >= 1e4) + suffix };
  });
  return Object.assign((value: number) => from + ((value / step - first) / (last - first)) * (to - from), { ticks });
}

/** A logarithmic scale over the powers of ten that take in every value. All must be positive. */
export function logScaleOver(values: readonly number[], from: number, to: number): Scale {
  const first = Math.floor(Math.log10(Math.min(...values)));
  const last = Math.ceil(Math.log10(Math.max(...values)));
  const ticks = Array.from({ length: last - first + 1 }, (_, index) => 10 ** (first + index)).map((value) => ({
    value,
    label: tickLabel(value, value >= 1e4),
  }));
  return Object.assign((value: number) => from + ((Math.log10(value) - first) / (last - first)) * (to - from), {
    ticks,
  });
}

function tickLabel(value: number, compact: boolean): string {
  return value
    .toLocaleString("en-US", { notation: compact ? "compact" : "standard", maximumSignificantDigits: 12 })
    .replace("-", "−");
}

/** A scale of evenly spaced names, numbered from 0. */
export function scaleOfNames(names: readonly string[], from: number, to: number): Scale {
  const band = (to - from) / names.length;
  const ticks = names.map((name, value) => ({ value, label: shorten(name, Math.max(4, band / CHARACTER_WIDTH)) }));
  const stride = Math.ceil((4 * CHARACTER_WIDTH) / band);
  return Object.assign((value: number) => from + (value + 0.5) * band, {
    ticks: ticks.filter(({ value }) => value % stride === 0),
    named: true,
  });
}

export function shorten(text: string, most: number): string {
  const characters = [...text];
  return characters.length > most ? `${characters.slice(0, Math.floor(most) - 1).join("")}…` : text;
}

export function horizontalAxis(frame: Frame, x: Scale, label: string, grid = false): Markup {
  const { left, right, top, bottom } = frame;
  // Where labels would touch, every other tick has one.
  const needed = ({ label }: Scale["ticks"][number]) => CHARACTER_WIDTH * (label.length + 1.5);
  const crowded =
    !x.named &&
    x.ticks.some(
      (tick, k) => k > 0 && x(tick.value) - x(x.ticks[k - 1].value) < (needed(tick) + needed(x.ticks[k - 1])) / 2,
    );
  const zero = Math.max(
    0,
    x.ticks.findIndex(({ value }) => value === 0),
  );
  const ticks = x.ticks.map(
    (tick, k) => html`${grid && html`<path class="grid" d="M${x(tick.value)} ${top}V${bottom}"/>`}
      <path class="axis" d="M${x(tick.value)} ${bottom}v4"/>
      <text x="${x(tick.value)}" y="${bottom + 19}" text-anchor="middle">${(!crowded || (k - zero) % 2 === 0) && tick.label}</text>`,
  );
  return html`${ticks}<path class="axis" d="M${left} ${bottom}H${right}"/>
    <text x="${(left + right) / 2}" y="${bottom + 38}" text-anchor="middle">${label}</text>`;
}

/** Its label lies level above the ticks, where it is easier to read than on its side. */
export function verticalAxis({ left, right, top }: Frame, y: Scale, label: string): Markup {
  const ticks = y.ticks.map(
    (tick) => html`<path class="grid" d="M${left} ${y(tick.value)}H${right}"/>
      <text x="${left - 7}" y="${y(tick.value) + 4}" text-anchor="end">${tick.label}</text>`,
  );
  return html`${ticks}<text x="0" y="${top - 14}">${label}</text>`;
}

const SERIES_COLOURS = 8;
const SHAPES = [
  "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
  "m-3.7-3.7h7.4v7.4h-7.4z",
  "m0-5 4.8 8.5h-9.6z",
  "m0-5.2 5.2 5.2-5.2 5.2-5.2-5.2z",
  "m0 5 4.8-8.5h-9.6z",
];
const DASHES = ["none", "7 4", "2 3", "9 3 2 3"];

export function colourOf(series: number): string {
  return `s${series % SERIES_COLOURS}`;
}

/** Series differ in shape and dash as well as colour, so that they can be told apart in grey. */
export function marker(series: number, x: number, y: number, tip?: string, hollow = false): Markup {
  const shape = SHAPES[series % SHAPES.length];
  return html`<path class="${hollow ? "open" : "mark"}" d="M${x} ${y}${shape}">${tip && html`<title>${tip}</title>`}</path>`;
}

export function stroke(series: number, path: Content, kind: "line" | "area" = "line"): Markup {
  return html`<path class="${kind}" stroke-dasharray="${DASHES[series % DASHES.length]}" d="${path}"/>`;
}

/** Each entry's swatch is drawn in a box of 28 × 14. */
export function legend(entries: readonly (readonly [name: string, swatch: Content])[]): Markup {
  const keys = entries.map(
    ([name, swatch]) => html`<span><svg viewBox="0 0 28 14" aria-hidden="true">${swatch}</svg>${name}</span>`,
  );
  return html`<div class="legend">${keys}</div>`;
}

export function chart(title: string, { width, height }: Frame, drawing: Content, key?: Content): Markup {
  return html`<figure><figcaption>${title}</figcaption>
    <svg viewBox="0 0 ${width} ${height}" role="img" aria-label="${title}">${drawing}</svg>${key}</figure>`;
}

/** Charts side by side, as many as fit. A full one scrolls on a narrow screen, where it would be too small to read. */
export function charts(list: Content, width = WIDE): Markup {
  if (width === FULL) return html`<div class="scroll"><div class="full">${list}</div></div>`;
  return html`<div class="charts ${width === NARROW ? "narrow" : "wide"}">${list}</div>`;
}
