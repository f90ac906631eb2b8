/**
 * Hoare's selection. Reorders the first `count` keys, and `items` with them, so that the `wanted` smallest come first
 * and the last of those is the greatest of them. It takes linear time on average.
 */
export function selectSmallest(keys: Float64Array, items: Int32Array, count: number, wanted: number): void {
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
