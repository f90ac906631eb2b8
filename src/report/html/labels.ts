/** Puts each label beside its point, in the first of eight places where it covers nothing. */
import { CHARACTER_WIDTH } from "./axes.js";
import { html, type Markup } from "./markup.js";

/** A box's centre, and half its width and height. */
type Box = readonly [x: number, y: number, across: number, down: number];

const POINT_RADIUS = 4;
const HALF_HEIGHT = 6;
const CLEARANCE = 8;
const DIRECTIONS = [
  [0, -1],
  [1, 0],
  [-1, 0],
  [0, 1],
  [0.8, -0.8],
  [-0.8, -0.8],
  [0.8, 0.8],
  [-0.8, 0.8],
];

export class Labels {
  private readonly taken: Box[];

  /** No label will cover any of these points, or run off the sides of a drawing this wide. */
  constructor(
    points: readonly (readonly number[])[],
    private readonly width: number,
  ) {
    this.taken = points.map(([x, y]) => [x, y, POINT_RADIUS, POINT_RADIUS]);
  }

  /** Undefined if there is no room. */
  place(text: string, [x, y]: readonly number[], strong: boolean): Markup | undefined {
    const across = (CHARACTER_WIDTH * (strong ? 1.25 : 1.1) * text.length) / 2;
    const places = DIRECTIONS.map(
      ([right, down]): Box => [
        x + right * (across + CLEARANCE),
        y + down * (HALF_HEIGHT + CLEARANCE),
        across,
        HALF_HEIGHT,
      ],
    );
    const fits = ([centre]: Box) => centre >= across && centre + across <= this.width;
    const box = places.find((place) => fits(place) && !this.taken.some((other) => overlap(place, other)));
    if (!box) return undefined;
    this.taken.push(box);
    return html`<text class="halo${strong && " strong"}" x="${box[0]}" y="${box[1] + 4.5}" text-anchor="middle">${text}</text>`;
  }
}

function overlap(a: Box, b: Box): boolean {
  return Math.abs(a[0] - b[0]) < a[2] + b[2] && Math.abs(a[1] - b[1]) < a[3] + b[3];
}
