/** Finds the name that a misspelt one was meant to be. */

/** Longer words are not compared, since the work grows with the product of the lengths. */
const LONGEST_WORD = 64;

/** The known name nearest to `word`, ignoring case and punctuation, if about one letter in three or fewer differs. */
export function nearestName(word: string, known: Iterable<string>): string | undefined {
  if (word.length > LONGEST_WORD) return undefined;
  const typed = bare(word);
  let nearest: string | undefined;
  let least = Math.max(1, Math.floor(typed.length / 3)) + 1;
  for (const name of known) {
    if (name.length > LONGEST_WORD) continue;
    const distance = editDistance(typed, bare(name));
    if (distance < least) [nearest, least] = [name, distance];
  }
  return nearest;
}

function bare(word: string): string {
  return word.toLowerCase().replace(/[\s_.-]/g, "");
}

/** The fewest insertions, deletions, replacements and swaps of neighbours that turn one word into the other. */
function editDistance(a: string, b: string): number {
  let twoAbove: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], twoAbove[j - 2] + 1);
      }
    }
    [twoAbove, above] = [above, row];
  }
  return above[b.length];
}
