/** Runs in a page. Lists every drawn label that overlaps another or runs out of its panel, and any sideways overflow. */
export function labelFaults() {
  const faults = [];
  const { scrollWidth, clientWidth } = document.documentElement;
  if (scrollWidth > clientWidth) faults.push(`the page is ${scrollWidth - clientWidth} pixels too wide`);
  for (const svg of document.querySelectorAll("svg[role=img]")) {
    const edge = svg.getBoundingClientRect();
    const labels = [...svg.querySelectorAll("text")]
      .map((text) => ({ words: text.textContent, box: text.getBoundingClientRect() }))
      .filter(({ box }) => box.width > 0);
    for (const [index, { words, box }] of labels.entries()) {
      const inside =
        box.left > edge.left - 1 &&
        box.right < edge.right + 1 &&
        box.top > edge.top - 1 &&
        box.bottom < edge.bottom + 1;
      if (!inside) faults.push(`"${words}" is clipped`);
      if (box.height < 10) faults.push(`"${words}" is too small to read`);
      for (const { words: other, box: near } of labels.slice(0, index)) {
        const shared = (low, high) => Math.min(box[high], near[high]) - Math.max(box[low], near[low]);
        if (shared("left", "right") > 0 && shared("top", "bottom") > 0) faults.push(`"${words}" overlaps "${other}"`);
      }
    }
  }
  return faults;
}
