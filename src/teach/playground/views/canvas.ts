/** Draws in a model's own coordinates, within a chart's axes. Lines are remembered, so that labels can keep off them. */
import { type Frame, type Scale, scaleOver } from "../../../report/html/axes.js";
import { type Content, html, type Markup } from "../../../report/html/markup.js";
import { frameOver } from "./frame.js";
import { LabelPlacer } from "./labels.js";
import { areaOf, between, clip, edgesOf, endsOf, rectangle, type Spot, type Strip } from "./polygon.js";

const ARROW_HEAD = 10;
/** A region of fewer square pixels is a line or a point, and shows only by its outline. */
const LEAST_AREA = 30;
/** Where along its line a name is tried. */
const NAME_PLACES = [0.15, 0.85, 0.05, 0.95, 0.3, 0.7, 0.5];

export class Canvas {
  readonly frame: Frame;
  readonly scales: readonly Scale[];
  /** By variable, the least and the most that is in view. */
  readonly extents: readonly Spot[];
  readonly labels: LabelPlacer;

  constructor(ranges: readonly Spot[], width: number, height: number) {
    const { frame, y } = frameOver(ranges[1], width, height);
    this.frame = frame;
    this.scales = [scaleOver(ranges[0], frame.left, frame.right), y];
    this.extents = this.scales.map(({ ticks }) => [ticks[0].value, ticks[ticks.length - 1].value]);
    this.labels = new LabelPlacer([frame.left, frame.top, frame.width, frame.bottom]);
  }

  pixel(spot: Spot): Spot {
    return spot.map((value, axis) => this.scales[axis](value));
  }

  /** In pixels: the part of the view that lies in every strip. */
  polygon(strips: readonly Strip[]): Spot[] {
    return clip(rectangle(this.extents), strips).map((spot) => this.pixel(spot));
  }

  /** In pixels: the ends of each of a strip's edges that is in view. */
  segments(strip: Strip): Spot[][] {
    return edgesOf(strip)
      .map((edge) => endsOf(this.polygon([edge])))
      .filter(({ length }) => length > 0);
  }

  area(style: string, strips: readonly Strip[]): Content {
    const polygon = this.polygon(strips);
    return (
      polygon.length > 0 &&
      html`<path class="${style}${areaOf(polygon) < LEAST_AREA && " thin"}" d="${route(polygon)}z"/>`
    );
  }

  edges(style: string, strip: Strip): Markup {
    const segments = this.segments(strip);
    for (const ends of segments) this.labels.avoidLine(ends);
    return html`<path class="line ${style}" d="${segments.map(route)}"/>`;
  }

  name(strip: Strip & { readonly name: string }, style: string): Content {
    return this.segments(strip).map((ends) =>
      this.labels.write(
        strip.name,
        style,
        NAME_PLACES.map((share) => between(ends, share)),
      ),
    );
  }

  /** From one pixel to another. */
  arrow(style: string, from: Spot, to: Spot): Content {
    const [across, down] = [to[0] - from[0], to[1] - from[1]];
    if (Math.hypot(across, down) < 1) return undefined;
    this.labels.avoidLine([from, to]);
    const barb = (turn: number) => {
      const angle = Math.atan2(down, across) + turn;
      return [to[0] - ARROW_HEAD * Math.cos(angle), to[1] - ARROW_HEAD * Math.sin(angle)];
    };
    return html`<path class="line ${style}" d="${route([from, to])}${route([barb(0.4), to, barb(-0.4)])}"/>`;
  }

  dot(style: string, spot: Spot, radius: number): Markup {
    const [x, y] = this.pixel(spot);
    this.labels.avoidPoint([x, y]);
    return html`<circle class="${style}" cx="${x}" cy="${y}" r="${radius}"/>`;
  }
}

/** A path through pixels. */
export function route(pixels: readonly Spot[]): Content {
  return pixels.map(([x, y], k) => html`${k === 0 ? "M" : "L"}${x} ${y}`);
}
