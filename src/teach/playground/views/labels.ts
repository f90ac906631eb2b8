/** Writes labels into a picture where they cover no point and no other label, and as little of its lines as they can. */
import { type Content, html } from "../../../report/html/markup.js";
import { textWidth } from "../dom.js";
import { LABEL_SIZE } from "./frame.js";
import { between, type Spot } from "./polygon.js";

/** Left, top, right and bottom. Every length here is in pixels. */
type Box = readonly number[];

/** Between a label and what it names. */
const CLEARANCE = 8;
/** A line is tested at points this far apart. */
const STRIDE = 4;

const holds = (box: Box, [x, y]: Spot) => x >= box[0] && x <= box[2] && y >= box[1] && y <= box[3];

export class LabelPlacer {
  private readonly taken: Box[] = [];
  private readonly inked: Spot[] = [];

  constructor(private readonly area: Box) {}

  avoidPoint([x, y]: Spot): void {
    this.taken.push([x - CLEARANCE + 1, y - CLEARANCE + 1, x + CLEARANCE - 1, y + CLEARANCE - 1]);
  }

  preferClear(spot: Spot): void {
    this.inked.push(spot);
  }

  avoidLine(ends: readonly Spot[]): void {
    const count = Math.ceil(Math.hypot(ends[1][0] - ends[0][0], ends[1][1] - ends[0][1]) / STRIDE);
    for (let k = 0; k < count; k++) this.inked.push(between(ends, k / count));
  }

  /** Beside one of the anchors, the earlier the better. With no room, nothing. */
  write(words: string, style: string, anchors: readonly Spot[]): Content {
    const [width, height] = [textWidth(words, LABEL_SIZE, 650) + 2, 1.4 * LABEL_SIZE];
    const free = (box: Box) =>
      holds(this.area, box) &&
      holds(this.area, box.slice(2)) &&
      this.taken.every((other) => box[0] >= other[2] || other[0] >= box[2] || box[1] >= other[3] || other[1] >= box[3]);
    const boxes = anchors
      .flatMap(([x, y]) =>
        [x + CLEARANCE, x - CLEARANCE - width].flatMap((left) =>
          [y - CLEARANCE / 2 - height, y + CLEARANCE / 2].map((top) => [left, top, left + width, top + height]),
        ),
      )
      .filter(free);
    if (boxes.length === 0) return undefined;
    const inks = boxes.map((box) => this.inked.filter((spot) => holds(box, spot)).length);
    const box = boxes[inks.indexOf(Math.min(...inks))];
    this.taken.push(box);
    return html`<text class="name halo ${style}" x="${box[0]}" y="${box[1] + LABEL_SIZE + 1}">${words}</text>`;
  }
}
