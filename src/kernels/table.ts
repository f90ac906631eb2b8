/**
 * The loops that read a large table. A process that lives a tenth of a second cannot wait for JavaScript to be
 * optimised. The plain twin is `scanPlain` in formats/table/scan.ts, which says what is computed. Arguments are bytes.
 */
import { kernel } from "./emitter.js";
import type { KernelGroup } from "./group.js";
import {
  doWhile,
  type Expression,
  f64,
  give,
  type Integer,
  i8x16,
  i32,
  increase,
  loopUntil,
  loopWhile,
  type Statement,
  set,
  v128,
  when,
} from "./instructions.js";

export const SKIPPED = 0;
export const NUMBER = 1;
export const TEXT = 2;
export const NEWLINE = 10;
export const SPACE = 32;
export const QUOTE = 34;
export const ZERO = 48;
export const EXACT_BELOW = 2 ** 53;
export const MOST_DECIMALS = 22;

/**
 * Memory starts with a record for each column, then one of kind `SKIPPED` for any extra cells. A record holds the
 * kind, where the next value or text goes, and the least and greatest value so far.
 */
export const RECORD = { kind: 0, next: 4, least: 8, most: 16, bytes: 24 };
/** Loads and stores may run this far past their data. */
export const OVERRUN = 16;

export interface TableKernels {
  /**
   * Scans the rows from `at` to `end`, which follows a line end. Each row's address plus `shift` is added to the list at
   * `starts`, and whether it is regular to the list at `regular`. Returns the rows' number, or −1 if a quote is open at `end`.
   */
  scanRows(
    at: number,
    end: number,
    width: number,
    separator: number,
    mark: number,
    shift: number,
    starts: number,
    regular: number,
  ): number;
  /**
   * For each of the texts from `at` to `end`, which each end in a zero, lists at `firsts` the address of the first one
   * that equals it. `slots` is an empty hash table of `mask` + 4 bytes. Returns how many texts differ.
   */
  findFirsts(at: number, end: number, slots: number, mask: number, firsts: number): number;
}

const byteIs = (at: Integer, byte: Integer) => i32.equal(i32.loadByte(at), byte);

const scanRows = () =>
  kernel(
    { at: "i32", end: "i32", width: "i32", separator: "i32", mark: "i32", shift: "i32", starts: "i32", regular: "i32" },
    ({ at, end, width, separator, mark, shift, starts, regular }, local) => {
      const [rows, record, lastRecord, kind, start, found, next, digit, separators, sound, numeric] = Array.from(
        { length: 11 },
        () => local("i32"),
      );
      const [value, divisor] = [local("f64"), local("f64")];
      const block = local("v128");
      const atCellEnd = i32.or(byteIs(at, separator), byteIs(at, NEWLINE));
      const readDigit = set(digit, i32.subtract(i32.loadByte(at), ZERO));
      const times10 = (number: Expression<"f64">) => f64.multiply(number, f64.constant(10));
      const readDigits = (...also: Statement[]): Statement => [
        readDigit,
        loopWhile(
          i32.below(digit, 10),
          set(value, f64.add(times10(value), f64.fromI32(digit))),
          ...also,
          increase(at, 1),
          readDigit,
        ),
      ];

      const skipQuotes = [
        loopWhile(byteIs(at, SPACE), increase(at, 1)),
        when(byteIs(at, QUOTE), [
          doWhile(
            byteIs(at, QUOTE),
            doWhile(i32.and(i32.isZero(byteIs(at, QUOTE)), i32.below(at, end)), increase(at, 1)),
            increase(at, 1),
            when(i32.below(end, at), [give(i32.constant(-1))]),
          ),
          set(sound, i32.and(sound, atCellEnd)),
        ]),
      ];
      const skipCell = [
        when(i32.below(i32.loadByte(at), QUOTE + 1), skipQuotes),
        doWhile(
          i32.isZero(found),
          set(block, v128.load(at)),
          set(
            found,
            i8x16.signs(v128.or(i8x16.equal(block, i8x16.splat(separator)), i8x16.equal(block, i8x16.splat(NEWLINE)))),
          ),
          increase(at, i32.trailingZeros(i32.or(found, 1 << OVERRUN))),
        ),
      ];
      const readNumber = [
        set(value, f64.constant(0)),
        set(divisor, f64.constant(1)),
        readDigits(),
        when(i32.equal(digit, i32.subtract(mark, ZERO)), [
          increase(at, 1),
          increase(start, 1),
          readDigits(set(divisor, times10(divisor))),
        ]),
        when(
          i32.and(
            i32.and(atCellEnd, i32.below(start, at)),
            i32.and(
              f64.less(value, f64.constant(EXACT_BELOW)),
              f64.less(divisor, f64.constant(2 * 10 ** MOST_DECIMALS)),
            ),
          ),
          [set(value, f64.divide(value, divisor)), set(numeric, 1)],
          [set(value, f64.constant(NaN)), set(at, found), skipCell],
        ),
        f64.store(next, value),
        f64.store(record, f64.min(value, f64.load(record, RECORD.least)), RECORD.least),
        f64.store(record, f64.max(value, f64.load(record, RECORD.most)), RECORD.most),
        i32.store(record, i32.add(next, 8), RECORD.next),
      ];
      const copyText = [
        set(found, i32.add(next, i32.subtract(at, start))),
        loopUntil(start, at, OVERRUN, v128.store(next, v128.load(start)), increase(next, OVERRUN)),
        i32.storeByte(found, 0),
        i32.store(record, i32.add(found, 1), RECORD.next),
      ];
      // At the end of a short row `at` stays on the line end, so the remaining columns read as empty.
      const readCell = [
        set(kind, i32.load(record, RECORD.kind)),
        set(next, i32.load(record, RECORD.next)),
        set(start, at),
        when(i32.equal(kind, NUMBER), [set(found, at), readNumber], [skipCell, when(kind, copyText)]),
        set(found, byteIs(at, separator)),
        increase(at, found),
        increase(separators, found),
        when(i32.below(record, lastRecord), [increase(record, RECORD.bytes)]),
      ];
      return [
        set(lastRecord, i32.multiply(width, RECORD.bytes)),
        loopUntil(
          at,
          end,
          1,
          i32.store(i32.add(starts, i32.shiftLeft(rows, 2)), i32.add(at, shift)),
          [set(record, 0), set(separators, 1), set(sound, 1), set(numeric, 0)],
          doWhile(i32.or(found, i32.below(record, lastRecord)), readCell),
          i32.storeByte(i32.add(regular, rows), i32.and(i32.and(sound, numeric), i32.equal(separators, width))),
          increase(rows, 1),
        ),
        give(rows),
      ];
    },
    "i32",
  );

/** Fowler–Noll–Vo's multiplier. */
const HASH_PRIME = 0x01000193;

const findFirsts = () =>
  kernel(
    { at: "i32", end: "i32", slots: "i32", mask: "i32", firsts: "i32" },
    ({ at, end, slots, mask, firsts }, local) => {
      const [start, hash, byte, slot, first, same, distinct] = Array.from({ length: 7 }, () => local("i32"));
      const length = i32.subtract(at, start);
      return [
        loopWhile(
          i32.below(at, end),
          [set(start, at), set(hash, 0)],
          doWhile(
            byte,
            set(byte, i32.loadByte(at)),
            set(hash, i32.multiply(i32.xor(hash, byte), HASH_PRIME)),
            increase(at, 1),
          ),
          set(hash, i32.xor(hash, i32.shiftRight(hash, 15))),
          doWhile(
            i32.below(same, length),
            set(slot, i32.add(slots, i32.and(hash, mask))),
            increase(hash, 4),
            when(i32.isZero(i32.load(slot)), [i32.store(slot, start), increase(distinct, 1)]),
            set(first, i32.load(slot)),
            set(same, 0),
            // Sixteen bytes at a time: `byte` counts the leading ones that are equal.
            doWhile(
              i32.and(i32.equal(byte, OVERRUN), i32.below(same, length)),
              set(
                byte,
                i32.trailingZeros(
                  i32.xor(
                    i8x16.signs(i8x16.equal(v128.load(i32.add(first, same)), v128.load(i32.add(start, same)))),
                    -1,
                  ),
                ),
              ),
              increase(same, byte),
            ),
          ),
          i32.store(firsts, first),
          increase(firsts, 4),
        ),
        give(distinct),
      ];
    },
    "i32",
  );

export const TABLE_KERNELS: Pick<KernelGroup<TableKernels>, "simd"> = {
  simd: () => ({ scanRows: scanRows(), findFirsts: findFirsts() }),
};
