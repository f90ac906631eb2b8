/** Doubly linked lists of matrix entries: one list for each row, or one for each column. */

export const NONE = -1;

export class Links {
  /** By list. */
  readonly first: Int32Array;
  readonly size: Int32Array;
  /** By entry. */
  owner: Int32Array;
  next: Int32Array;
  private previous: Int32Array;

  constructor(lists: number, room: number) {
    this.first = new Int32Array(lists).fill(NONE);
    this.size = new Int32Array(lists);
    this.owner = new Int32Array(room);
    this.next = new Int32Array(room);
    this.previous = new Int32Array(room);
  }

  link(list: number, entry: number): void {
    const head = this.first[list];
    this.owner[entry] = list;
    this.next[entry] = head;
    this.previous[entry] = NONE;
    if (head !== NONE) this.previous[head] = entry;
    this.first[list] = entry;
    this.size[list]++;
  }

  unlink(entry: number): void {
    const before = this.previous[entry];
    const after = this.next[entry];
    if (before === NONE) this.first[this.owner[entry]] = after;
    else this.next[before] = after;
    if (after !== NONE) this.previous[after] = before;
    this.size[this.owner[entry]]--;
  }

  grow(room: number): void {
    for (const field of ["owner", "next", "previous"] as const) {
      const longer = new Int32Array(room);
      longer.set(this[field]);
      this[field] = longer;
    }
  }
}
