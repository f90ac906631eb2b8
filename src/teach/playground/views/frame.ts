/** A chart is drawn at its panel's true width, so that its text has the same size on a phone as on a projector. */
import { type Frame, type Scale, scaleOver } from "../../../report/html/axes.js";
import { textWidth } from "../dom.js";

export const LABEL_SIZE = 13;
/** Room for the axes' titles and ticks, and on the right for half of the last tick's label. */
const MARGIN = { top: 32, bottom: 46, right: 26, tick: 10 };

/** A frame whose left margin fits the labels of a vertical scale over these values. */
export function frameOver(values: readonly number[], width: number, height: number): { frame: Frame; y: Scale } {
  const [top, bottom] = [MARGIN.top, height - MARGIN.bottom];
  const y = scaleOver(values, bottom, top);
  const left = MARGIN.tick + Math.max(2 * LABEL_SIZE, ...y.ticks.map(({ label }) => textWidth(label, LABEL_SIZE)));
  return { frame: { width, height, left, right: width - MARGIN.right, top, bottom }, y };
}
