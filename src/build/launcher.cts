#!/usr/bin/env node
/**
 * Starts the linked command from the bytecode that the build saved, so that a short solve spends no time compiling.
 * Under another version of V8 there is no such file, or V8 rejects it, and the source is compiled as usual.
 */
import fs = require("node:fs");
import vm = require("node:vm");

/**
 * Node 20 has no middle tier between its baseline and optimising compilers. A short solve ends before the optimiser has
 * caught up, and gains less from its code than it loses to its work, so compilations are made smaller and later.
 * Likewise, a few young objects are collected sooner than other threads can be woken to help.
 */
const NODE_20_FLAGS = "--max-inlined-bytecode-size-cumulative=0 --interrupt-budget=130000 --no-parallel-scavenge";

/** The parts that have been read, by the path of their bytecode. */
const scripts = new Map<string, vm.Script>();

/** General models run other functions than DTRAP problems do, and loading unused bytecode takes time too. */
const job = process.argv.some((word) => /\.(?:mps|lp)(?:\.gz)?$/i.test(word)) ? "model" : "problem";

/** A part is one function expression. */
function readPart(name: string) {
  const filename = `${__dirname}/${name}.js`;
  const cachePath = `${__dirname}/${name}-${job}-${process.versions.v8}-${process.arch}.cache`;
  const cachedData = fs.existsSync(cachePath) ? fs.readFileSync(cachePath) : undefined;
  const script = new vm.Script(fs.readFileSync(filename, "latin1"), { filename, cachedData });
  scripts.set(cachePath, script);
  return script.runInThisContext();
}

function start(): void {
  if (process.versions.v8.startsWith("11.3.")) require("node:v8").setFlagsFromString(NODE_20_FLAGS);
  // The command needs only the time, and Node's own object takes milliseconds to load.
  Object.defineProperty(globalThis, "performance", { value: { now: () => 1000 * process.uptime() } });
  readPart("command")(require, __dirname, () => readPart("command-rest"));
}

if (require.main === module) start();
export = { scripts, start };
