/** How subtrees pass from one thread's search to another's. */
import type { Subtree } from "../search/queue.js";
import type { Search } from "../search/search.js";

/**
 * Takes out the most promising subtree that is not being worked on, and up to `most` in all if as many stay queued.
 * The caller answers for their bounds.
 */
export function giveAway({ dive, queue }: Search, most: number): Subtree[] {
  const index = dive.firstPending();
  const given: Subtree[] = [];
  let subtree = index < 0 || queue.bound < dive.pendingBound ? queue.pop() : dive.detach(index);
  while (subtree) {
    // Another thread has other cuts, so this one's basis is of no use there.
    given.push({ ...subtree, basis: undefined });
    subtree = given.length < Math.min(most, queue.size) ? queue.pop() : undefined;
  }
  return given;
}

export function take({ queue }: Search, subtrees: readonly Subtree[]): void {
  for (const subtree of subtrees) queue.push(subtree);
}

/** After the root alone: drops its children and the node limit, leaving a search that explores only what it is given. */
export function forgetTree(search: Search): void {
  search.dive.length = 0;
  while (search.queue.pop());
  search.nodeLimit = Infinity;
}
