/** Every command. Each is loaded only when it is run, since start-up is much of a short solve. */

import type { Source } from "../solve/job.js";
import type { Command, CommandFamily } from "../usage/flags.js";

interface Entry {
  readonly summary: string;
  load(): Promise<Command | CommandFamily>;
}

/** The kinds of input, by the command that solves each. */
const SOURCES = {
  demo: async () => (await import("../sources/demo.js")).DEMO,
  gfw: async () => (await import("../sources/gfw.js")).GFW,
  lji: async () => (await import("../sources/lji.js")).LJI,
  solve: async () => (await import("../sources/file.js")).FILE,
};

function solving(source: () => Promise<Source>): Entry["load"] {
  return async () => (await import("../solve/run.js")).solvingCommand(await source());
}

/** A command for every kind of input: `NAME FILE`, `NAME gfw FILE`, `NAME lji FILE` and `NAME demo`. */
async function forEachSource(command: (source: Source) => Command): Promise<CommandFamily> {
  const { solve, gfw, lji, demo } = SOURCES;
  return {
    members: {
      "": command(await solve()),
      gfw: command(await gfw()),
      lji: command(await lji()),
      demo: command(await demo()),
    },
  };
}

export const COMMANDS: Readonly<Record<string, Entry>> = {
  demo: { summary: "Run the vessel case study on a synthetic fleet.", load: solving(SOURCES.demo) },
  gfw: {
    summary: "Choose fishing vessels to monitor, from the Global Fishing Watch file.",
    load: solving(SOURCES.gfw),
  },
  lji: { summary: "Share staff among stations, from a Love Justice International file.", load: solving(SOURCES.lji) },
  solve: { summary: "Solve a site table, a problem in JSON, or an MPS or LP model.", load: solving(SOURCES.solve) },
  evaluate: {
    summary: "Score an allocation under a problem, and list the rules it breaks.",
    load: async () => forEachSource((await import("./evaluate.js")).evaluateCommand),
  },
  export: {
    summary: "Write a problem or a model as MPS or LP, for another solver.",
    load: async () => forEachSource((await import("./export.js")).exportCommand),
  },
  study: {
    summary: "Rerun the paper's experiments on a vessel file or a station file.",
    load: async () => (await import("../study/study.js")).STUDY,
  },
  merge: {
    summary: "Join the shards of a sweep or of replications, and name any that are missing.",
    load: async () => (await import("../study/merge.js")).MERGE,
  },
  explain: {
    summary: "Narrate a solve step by step, and say why each site is in or out.",
    load: async () => forEachSource((await import("./explain.js")).explainCommand),
  },
  playground: {
    summary: "Write a page in which to solve, change and step through problems.",
    load: async () => forEachSource((await import("./playground.js")).playgroundCommand),
  },
};
