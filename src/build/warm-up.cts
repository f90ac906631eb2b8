/** Runs the command, then saves the bytecode of every function that this run and the earlier ones compiled. */
const { start, writeBytecode }: typeof import("./launcher.cjs") = require("../dtrap.cjs");
process.on("exit", writeBytecode);
start();
