/** Runs the command, then saves the bytecode of every function that this run and the earlier ones compiled. */
import fs = require("node:fs");

const { scripts, start }: typeof import("./launcher.cjs") = require("../dtrap.cjs");
process.on("exit", () => {
  for (const [cachePath, script] of scripts) fs.writeFileSync(cachePath, script.createCachedData());
});
start();
