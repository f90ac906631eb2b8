/** Charts with a named row for each item: box plots, and shares of a whole. */
import type { Box } from "../../study/statistics.js";
import { figure, percent } from "../figures.js";
import {
  CHARACTER_WIDTH,
  chart,
  colourOf,
  type Frame,
  horizontalAxis,
  legend,
  type Scale,
  scaleOver,
  shorten,
  WIDE,
} from "./axes.js";
import { type Content, html, type Markup } from "./markup.js";

interface Bands<Row> {
  readonly title: string;
  readonly xLabel: string;
  readonly rows: readonly (Row & { readonly name: string })[];
  readonly xSuffix?: string;
  readonly width?: number;
}

const LONGEST_NAME = 18;
const BAND = 30;
/** An extreme nearer than this to its whisker gets no ring, which would only blur it. */
const RING_ROOM = 5;

/** Lays out the rows and the scale, and has `draw` fill each row at its height. */
function bandChart<Row>(
  { title, xLabel, rows, xSuffix, width = WIDE }: Bands<Row>,
  extent: readonly number[],
  draw: (row: Row, x: Scale, y: number) => Content,
): Markup {
  const names = rows.map(({ name }) => shorten(name, LONGEST_NAME));
  const left = 14 + CHARACTER_WIDTH * Math.max(2, ...names.map((name) => name.length));
  const bottom = 10 + BAND * rows.length;
  const frame: Frame = { width, height: bottom + 44, left, right: width - 20, top: 8, bottom };
  const x = scaleOver(extent, frame.left, frame.right, xSuffix);
  const bands = rows.map((row, index) => {
    const y = frame.top + BAND * (index + 0.5);
    return html`<text x="${left - 10}" y="${y + 4}" text-anchor="end">${names[index]}</text>${draw(row, x, y)}`;
  });
  return chart(title, frame, [horizontalAxis(frame, x, xLabel, true), bands]);
}

function absent(x: Scale, y: number): Markup {
  return html`<text x="${x(x.ticks[0].value) + 4}" y="${y + 4}" font-style="italic">no answer</text>`;
}

/** A row without a box has no answer. `series` picks its colour. */
export function boxChart(bands: Bands<{ readonly box: Box | undefined; readonly series?: number }>): Markup {
  const extent = bands.rows.flatMap(({ box }) => (box ? [box.min, box.max] : []));
  return bandChart(bands, extent, ({ box, series = 0 }, x, y) => {
    if (!box) return absent(x, y);
    const { min, low, q1, median, q3, high, max } = box;
    const extreme = (value: number) => html`<circle class="open" cx="${x(value)}" cy="${y}" r="2.2"/>`;
    return html`<g class="${colourOf(series)}"><title>Least ${figure(min)}, median ${figure(median)}, most ${figure(max)}</title>
      <path class="area" d="M${x(low)} ${y - 4}v8m0-4H${x(q1)}M${x(high)} ${y - 4}v8m0-4H${x(q3)}" style="fill:none"/>
      <path class="area" d="M${x(q1)} ${y - 8}H${x(q3)}v16H${x(q1)}z"/><path class="line" d="M${x(median)} ${y - 8}v16"/>
      ${x(low) - x(min) > RING_ROOM && extreme(min)}${x(max) - x(high) > RING_ROOM && extreme(max)}</g>`;
  });
}

/** Hatchings that tell the parts of a bar apart in grey, each drawn in a square of 6. */
const HATCHES = ["", "M0 6 6 0", "M3 2v2", "M0 0 6 6", "M0 3h6", "M3 0v6"];
/** A narrower part has no room for its percentage. */
const LABELLED_WIDTH = 34;

/** Defines the fills that `shareChart` uses. A page needs it once. */
export function hatchings(): Markup {
  const patterns = HATCHES.map(
    (
      path,
      index,
    ) => html`<pattern id="hatch-${index}" width="6" height="6" patternUnits="userSpaceOnUse" class="${colourOf(index)}">
      <path d="M0 0h6v6H0z" fill="currentColor" opacity=".55"/><path d="${path}" stroke="currentColor" stroke-width="1.4"/></pattern>`,
  );
  return html`<svg aria-hidden="true" style="position:absolute;width:0;height:0"><defs>${patterns}</defs></svg>`;
}

function hatched(part: number, path: Content, tip?: string): Markup {
  return html`<path d="${path}" fill="url(#hatch-${part % HATCHES.length})" stroke="#fff"><title>${tip}</title></path>`;
}

export function shareLegend(parts: readonly string[]): Markup {
  return legend(parts.map((name, part) => [name, hatched(part, "M0 0h28v14H0z")]));
}

/** Each row's counts, one for each of `parts`, as shares of their sum. */
export function shareChart(bands: Bands<{ readonly counts: readonly number[] }>, parts: readonly string[]): Markup {
  return bandChart({ ...bands, xSuffix: "%" }, [0, 100], ({ counts }, x, y) => {
    const total = counts.reduce((sum, count) => sum + count, 0);
    if (total === 0) return absent(x, y);
    let before = 0;
    return counts.map((count, part) => {
      const from = x((100 * before) / total);
      before += count;
      const to = x((100 * before) / total);
      const share = percent(count / total, 0);
      return html`${count > 0 && hatched(part, html`M${from} ${y - 11}H${to}v22H${from}z`, `${parts[part]}: ${figure(count)}`)}
        ${to - from >= LABELLED_WIDTH && html`<text class="strong halo" x="${(from + to) / 2}" y="${y + 4.5}" text-anchor="middle">${share}</text>`}`;
    });
  });
}
