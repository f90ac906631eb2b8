/**
 * Where each node of a forest goes. A parent stands midway above its children, and neighbouring subtrees are pushed
 * together until they are one place apart at some level (Reingold and Tilford, 1981). So no two nodes share a place.
 */
interface Branching<Node> {
  readonly children: readonly Node[];
}

/** A subtree's leftmost and rightmost place at each level, measured from its root. */
interface Outline {
  readonly left: number[];
  readonly right: number[];
}

export interface Place {
  /** From 0, in units of the least distance between neighbours. */
  readonly across: number;
  readonly level: number;
}

export function layOut<Node extends Branching<Node>>(roots: readonly Node[]): Map<Node, Place> {
  const offsets = new Map<Node, number>();
  const pack = (siblings: readonly Node[]): Outline => {
    const outline: Outline = { left: [], right: [] };
    let offset = 0;
    for (const node of siblings) {
      const below = pack(node.children);
      const [left, right] = [
        [0, ...below.left],
        [0, ...below.right],
      ];
      offset = left.reduce((least, edge, level) => Math.max(least, (outline.right[level] ?? -Infinity) + 1 - edge), 0);
      offsets.set(node, offset);
      for (const [level, edge] of left.entries()) {
        outline.left[level] ??= offset + edge;
        outline.right[level] = offset + right[level];
      }
    }
    const middle = offset / 2;
    for (const node of siblings) offsets.set(node, (offsets.get(node) ?? 0) - middle);
    return { left: outline.left.map((edge) => edge - middle), right: outline.right.map((edge) => edge - middle) };
  };
  const leftmost = Math.min(...pack(roots).left);
  const places = new Map<Node, Place>(
    roots.map((root) => [root, { across: (offsets.get(root) ?? 0) - leftmost, level: 0 }]),
  );
  for (const [{ children }, { across, level }] of places) {
    for (const child of children) places.set(child, { across: across + (offsets.get(child) ?? 0), level: level + 1 });
  }
  return places;
}
