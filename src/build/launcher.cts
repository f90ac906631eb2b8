#!/usr/bin/env node
/**
 * Starts the linked command from the bytecode that the build saved, so that a short solve spends no time compiling.
 * Under another version of V8 there is no such file, or V8 rejects it, and the source is compiled as usual.
 */
import fs = require("node:fs");
import vm = require("node:vm");

const filename = `${__dirname}/command.js`;
const cachePath = `${__dirname}/command-${process.versions.v8}-${process.arch}.cache`;
const cachedData = fs.existsSync(cachePath) ? fs.readFileSync(cachePath) : undefined;
const script = new vm.Script(fs.readFileSync(filename, "latin1"), { filename, cachedData });
const start = () => script.runInThisContext()(require, __dirname);

if (require.main === module) start();
export = { script, cachePath, start };
