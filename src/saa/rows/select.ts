/**
 * Selection: finding the few smallest of many keys without sorting them all.
 *
 * Hoare's method partitions about a pivot and goes on with one side, which takes linear time on average. Its comparisons
 * are coin tosses, though, and the processor guesses half of them wrong. So where few keys are wanted, a sample first
 * gives a bar that a little more than those few lie below (after Floyd and Rivest, 1975), and one pass with no branch
 * moves them to the front.
 *
 * Invariant: the sample only saves time. If too few keys lie below its bar, all are searched.
 */

const SAMPLE_SIZE = 48;
/** With fewer keys than this, or more than this share of them wanted, the sample costs more than it saves. */
const MANY_KEYS = 256;
const MOST_WANTED = 0.25;

const sampleKeys = new Float64Array(SAMPLE_SIZE);
const sampleItems = new Int32Array(SAMPLE_SIZE);

/**
 * Reorders the first `count` keys, and `items` with them, so that the `wanted` smallest come first and the last of those
 * is the greatest of them.
 */
export function selectSmallest(keys: Float64Array, items: Int32Array, count: number, wanted: number): void {
  const low = count >= MANY_KEYS && wanted <= MOST_WANTED * count ? gatherLow(keys, items, count, wanted) : count;
  partition(keys, items, low >= wanted ? low : count, wanted);
}

/** Moves the keys that are at most the sample's bar to the front, and returns how many they are. */
function gatherLow(keys: Float64Array, items: Int32Array, count: number, wanted: number): number {
  const step = Math.floor(count / SAMPLE_SIZE);
  for (let k = 0; k < SAMPLE_SIZE; k++) sampleKeys[k] = keys[k * step];
  // The wanted keys in the sample are about a Poisson count, so this is some two deviations above their number.
  const expected = (SAMPLE_SIZE * wanted) / count;
  const rank = Math.ceil(expected + 2 * Math.sqrt(expected) + 1);
  partition(sampleKeys, sampleItems, SAMPLE_SIZE, rank);
  const bar = sampleKeys[rank - 1];
  let low = 0;
  for (let k = 0; k < count; k++) {
    const key = keys[k];
    const item = items[k];
    keys[k] = keys[low];
    items[k] = items[low];
    keys[low] = key;
    items[low] = item;
    low += +(key <= bar);
  }
  return low;
}

function partition(keys: Float64Array, items: Int32Array, count: number, wanted: number): void {
  const target = wanted - 1;
  let left = 0;
  let right = count - 1;
  while (left < right) {
    const pivot = keys[target];
    let low = left;
    let high = right;
    while (low <= high) {
      while (keys[low] < pivot) low++;
      while (keys[high] > pivot) high--;
      if (low > high) break;
      const key = keys[low];
      const item = items[low];
      keys[low] = keys[high];
      items[low++] = items[high];
      keys[high] = key;
      items[high--] = item;
    }
    if (high < target) left = low;
    if (target < low) right = high;
  }
}
