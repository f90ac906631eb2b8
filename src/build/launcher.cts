#!/usr/bin/env node
/**
 * Starts the linked command from the bytecode that the build saved, so that a short solve spends no time compiling.
 *
 * V8 trusts bytecode: it crashes on a damaged file, and runs a stale one if its source has kept the same length. So each
 * file starts with the checksums of its source and of itself. If either differs, or if there is no file for this version of
 * V8, the source is compiled as usual.
 */
import fs = require("node:fs");
import vm = require("node:vm");

/**
 * Node 20 has no middle tier between its baseline and optimising compilers. A short solve ends before the optimiser has
 * caught up, and gains less from its code than it loses to its work, so compilations are made smaller and later.
 * Likewise, a few young objects are collected sooner than other threads can be woken to help. And optimised code that
 * relies on the classes of an object's fields is discarded when a second search is set up, so it is not to rely on them.
 */
const NODE_20_FLAGS =
  "--max-inlined-bytecode-size-cumulative=0 --interrupt-budget=130000 --no-parallel-scavenge --no-track-field-types";

/** Two checksums. */
const HEADER_BYTES = 8;

/** Deno and Bun give a version of V8 too, but take neither its bytecode nor its flags from Node. */
const underNode = !("deno" in process.versions || "bun" in process.versions);

/** The command needs only the time, and Node's own `performance` takes a millisecond to load. So each part is lent this. */
const CLOCK = { now: () => 1000 * process.uptime() };
const WRAPPER = ["(function (module, performance) {", "\nreturn module.exports})"] as const;

/** The parts that have been read. */
const parts: { name: string; sourceSum: number; script: vm.Script; cachePath: string }[] = [];

/** Every file is read into this one buffer, since touching fresh memory takes longer than reading and checking do. */
let scratch = Buffer.allocUnsafeSlow(2 ** 21);

/** A file between two texts. The bytes last until the next call. */
function read(path: string, before = "", after = ""): Buffer {
  const file = fs.openSync(path, "r");
  try {
    const { size } = fs.fstatSync(file);
    const room = before.length + size + after.length;
    if (room > scratch.length) scratch = Buffer.allocUnsafeSlow(room);
    let end = scratch.write(before);
    for (let count = 1; count > 0; end += count)
      count = fs.readSync(file, scratch, end, room - after.length - end, null);
    return scratch.subarray(0, end + scratch.write(after, end));
  } finally {
    fs.closeSync(file);
  }
}

/** CRC-32. Node has it by name from 20.15, and before that only in the trailer of a gzip file. */
function checksum(bytes: Buffer): number {
  const zlib: typeof import("node:zlib") = require("node:zlib");
  if (zlib.crc32) return zlib.crc32(bytes);
  const stored = zlib.gzipSync(bytes, { level: 0 });
  return stored.readUInt32LE(stored.length - 8);
}

function readBytecode(cachePath: string, sourceSum: number): Buffer | undefined {
  try {
    const file = read(cachePath);
    const bytecode = file.subarray(HEADER_BYTES);
    return file.readUInt32LE(0) === sourceSum && file.readUInt32LE(4) === checksum(bytecode) ? bytecode : undefined;
  } catch {
    return undefined;
  }
}

/** For the build: saves what has been compiled so far. */
function writeBytecode(): void {
  for (const { sourceSum, script, cachePath } of parts) {
    const bytecode = script.createCachedData();
    const header = Buffer.alloc(HEADER_BYTES);
    header.writeUInt32LE(sourceSum, 0);
    header.writeUInt32LE(checksum(bytecode), 4);
    fs.writeFileSync(cachePath, Buffer.concat([header, bytecode]));
  }
}

/** As `require` of a part's file, which is ASCII. */
function readPart(name: string) {
  const filename = `${__dirname}/linked/${name}.cjs`;
  if (!underNode) return require(filename);
  const source = read(filename, ...WRAPPER);
  const [code, sourceSum] = [source.toString("latin1"), checksum(source)];
  const cachePath = `${__dirname}/linked/${name}-${process.versions.v8}-${process.arch}.cache`;
  const script = new vm.Script(code, { filename, cachedData: readBytecode(cachePath, sourceSum) });
  parts.push({ name, sourceSum, script, cachePath });
  return script.runInThisContext()({}, CLOCK);
}

function start(): void {
  if (underNode && process.versions.v8.startsWith("11.3.")) require("node:v8").setFlagsFromString(NODE_20_FLAGS);
  readPart("usual")(require, __dirname, readPart)(0);
}

if (require.main === module) start();
export = { parts, start, writeBytecode };
