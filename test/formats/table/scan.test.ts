import { expect, test } from "vitest";
import { alea } from "../../../src/base/random.js";
import { scanPlain } from "../../../src/formats/table/scan.js";
import { scanSimd } from "../../../src/formats/table/scan-simd.js";
import { NUMBER, TEXT } from "../../../src/kernels/table.js";

const ODD = [
  "",
  " ",
  "NA",
  "-1",
  "1e5",
  ".",
  ".5",
  "5.",
  "1.2.3",
  "0,5",
  '"7"',
  ' "a,b" ',
  '"a""b"',
  '""',
  'a"b',
  '"a"b',
  "é",
];
const LONG = [
  "9007199254740991",
  "9007199254740993",
  `0.${"0".repeat(21)}1`,
  `0.${"0".repeat(22)}1`,
  "a long name".repeat(4),
];

function randomRequest(seed, rows, odd) {
  const random = alea(`scan ${seed}`);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const separator = pick([",", ";", "\t"]);
  const kinds = Array.from({ length: pick([1, 3, 8]) }, () => pick([0, NUMBER, NUMBER, TEXT]));
  const cell = () => (random() < 0.2 ? pick(odd) : (random() * 10 ** pick([0, 1, 6])).toFixed(pick([0, 2, 9])));
  const width = () => (random() < 0.1 ? pick([0, 1, 2, 9]) : kinds.length);
  const lines = Array.from({ length: rows }, () => Array.from({ length: width() }, cell).join(separator));
  const bytes = new TextEncoder().encode(`header\n${lines.join("\n")}${pick(["", "\n"])}`);
  return { bytes, start: 7, separator: separator.charCodeAt(0), mark: pick([46, 46, 0]), kinds };
}

function comparable({ rowStart, regular, numbers, texts }) {
  const columns = [
    numbers.map(({ values, least, most }) => [values.join(), least, most]),
    texts.map(({ bytes }) => bytes.join()),
  ];
  return [rowStart.join(), regular.join(), ...columns];
}

test("the SIMD scan equals the plain one, across its windows too", () => {
  for (let seed = 0; seed < 160; seed++) {
    const request =
      seed < 4
        ? randomRequest(
            seed,
            9000,
            ODD.filter((cell) => cell !== '"a"b'),
          )
        : randomRequest(seed, seed % 40, [...ODD, ...LONG, '"a\nb"']);
    expect(comparable(scanSimd(request)), `seed ${seed}`).toEqual(comparable(scanPlain(request)));
  }
});

test("the SIMD scan finds each text's first equal", () => {
  for (let seed = 0; seed < 40; seed++) {
    for (const { bytes, repeats } of scanSimd(randomRequest(seed, 200, [...ODD, ...LONG])).texts.filter(Boolean)) {
      const text = Buffer.from(bytes).toString("latin1");
      const cells = text.split("\0").slice(0, -1);
      expect(repeats.distinct).toBe(new Set(cells).size);
      expect([...repeats.firsts].map((first) => first - repeats.origin)).toEqual(
        cells.map((cell) => `\0${text}`.indexOf(`\0${cell}\0`)),
      );
    }
  }
});

test("a plain decimal has exactly the value that Number gives", () => {
  const random = alea("decimals");
  const cells = Array.from({ length: 5000 }, (_, k) => (random() * 10 ** (k % 7)).toFixed(k % 10));
  const request = {
    bytes: new TextEncoder().encode(cells.join("\n")),
    start: 0,
    separator: 44,
    mark: 46,
    kinds: [NUMBER],
  };
  for (const scan of [scanPlain, scanSimd]) expect([...scan(request).numbers[0].values]).toEqual(cells.map(Number));
});

test("the SIMD scan leaves an open quote and a very long line to the plain one", () => {
  for (const text of ['1,"open\n2,x\n', `1,${"x".repeat(70_000)}\n`]) {
    expect(
      scanSimd({ bytes: new TextEncoder().encode(text), start: 0, separator: 44, mark: 46, kinds: [NUMBER, TEXT] }),
    ).toBeUndefined();
  }
});
