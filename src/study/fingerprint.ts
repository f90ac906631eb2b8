/** A short name for plain data, the same on every machine, to tell whether two parts come from one run. It is no seal. */

/** Sixteen hexadecimal digits from two multiplicative hashes. The order of an object's fields does not count. */
export function fingerprint(data: unknown): string {
  let first = 0x811c9dc5;
  let second = 0x9e3779b9;
  const bits = new DataView(new ArrayBuffer(8));
  const mix = (word: number) => {
    first = Math.imul(first ^ word, 0x01000193);
    first ^= first >>> 15;
    second = Math.imul(second + word, 0x85ebca6b);
    second ^= second >>> 13;
  };
  const visit = (value: unknown): void => {
    if (typeof value === "number") {
      bits.setFloat64(0, value);
      mix(bits.getInt32(0));
      mix(bits.getInt32(4));
    } else if (Array.isArray(value)) {
      mix(value.length);
      value.forEach(visit);
    } else if (typeof value === "object" && value !== null) {
      const fields = value as Record<string, unknown>;
      for (const name of Object.keys(fields).sort()) {
        if (fields[name] === undefined) continue;
        visit(name);
        visit(fields[name]);
      }
    } else {
      const text = String(value);
      mix(text.length);
      for (let at = 0; at < text.length; at++) mix(text.charCodeAt(at));
    }
  };
  visit(data);
  return [first, second].map((word) => (word >>> 0).toString(16).padStart(8, "0")).join("");
}
