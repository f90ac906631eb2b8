/** Seeded options for a fuzzed solve: either simplex, either kernels, some techniques off, and now and then a limit. */
export function randomOptions(random, techniques) {
  const pick = (items) => items[Math.floor(random() * items.length)];
  const offRate = pick([0, 0, 0.2, 0.8]);
  return {
    gap: pick([0, 1e-4, 1e-4, 0.1]),
    kernels: pick(["auto", "auto", "plain"]),
    simplex: pick(["auto", "dense", "sparse"]),
    disable: techniques.filter(() => random() < offRate),
    ...(random() < 0.15 && { nodeLimit: pick([0, 1, 2, 5]) }),
  };
}
