/** Whole solves, as command lines, by group and label. A word that names an input stands for that file. */

const fleet = (bias, flags = "", vessels = 8500) => `gfw fleet-${vessels}.csv --bias ${bias} ${flags}`;
/** K is high enough to bind. */
const stations = (flags = "") => `lji stations.csv --min-detected 115 ${flags}`;
const each = (keys, line) => Object.fromEntries(keys.map((key) => [key, line(key)]));

const DIFFERING = stations("--resources resources.csv --min-detected 88");
const HARD_LIMIT = "--time-limit 4";

/** Searches that take one thread some seconds. */
const LONG_SEARCHES = {
  "hni, 720 vessels": fleet("hni", "", 720),
  "lpi, γ 0.5, gap 0": fleet("lpi", "--gamma 0.5 --gap 0"),
  "knapsacks (MILP)": "solve knapsacks.lp",
};

export const CASES = {
  fleet: {
    ...each(["hpi", "lpi", "hpln", "lni", "hnlp"], fleet),
    "lni, penalty 20": fleet("lni", "--penalty 20"),
    "hnlp, penalty 20": fleet("hnlp", "--penalty 20"),
  },
  variants: {
    "network, monitor or not": "solve network.json",
    "network, units": "solve network-units.json",
    "network, users' rules": "solve network-rules.json",
    "network, expected shortfall": "solve network-expected.json",
    "stations, units": stations(),
    "stations, victims and traffickers": stations("--victim-share 0.75"),
    "stations, worst shortfall": stations("--penalty 20 --min-detected 200"),
    "stations, differing resources": DIFFERING,
    "stations, reliability 0.95": stations("--reliability 0.95"),
  },
  general: {
    "depots (MILP)": "solve depots.lp",
    "packing (MILP)": "solve packing.lp",
    "large relaxation (LP)": "solve large-relaxation.lp",
  },
  hard: {
    hni: fleet("hni", HARD_LIMIT),
    "hni, penalty 20": fleet("hni", `--penalty 20 ${HARD_LIMIT}`),
    "hpi, reliability 0.95": fleet("hpi", `--reliability 0.95 ${HARD_LIMIT}`),
  },
  vessels: each([850, 2700, 8500, 27_000, 85_000], (count) => fleet("hpi", "--budget none --max-cleared none", count)),
  million: { "1,000,000 vessels": "demo --vessels 1000000 --gamma 0.0025 --time-limit 60" },
  scenarios: each([100, 300, 1000, 3000, 10_000], (count) => fleet("hpi", `--scenarios ${count}`)),
  simd: Object.fromEntries(
    ["hpi", "lpi"].flatMap((bias) => [
      [`${bias}/simd`, fleet(bias)],
      [`${bias}/plain`, fleet(bias, "--kernels plain")],
    ]),
  ),
  threads: Object.fromEntries(
    Object.entries(LONG_SEARCHES).flatMap(([label, line]) =>
      [1, 2].map((threads) => [`${label}/${threads}`, `${line} --threads ${threads}`]),
    ),
  ),
};

/** The families that work on a sampled problem's rows can stand in for each other, so each is also tried alone. */
export const ROW_FAMILIES = ["cover", "rounding-cut", "aggregate-cover", "aggregate-rounding", "cardinality"];
export const ALONE_CASES = {
  "equal crews, tight limits": "solve equal-limited.json",
  "equal crews in tiers": "solve equal-tiers.json",
  "equal crews, all spent": "solve equal-units.json",
};

/** Each is solved with all cuts, then without each family that it uses. */
export const CUT_CASES = {
  "fleet, lpi": fleet("lpi"),
  stations: stations(),
  "stations, 200 scenarios": stations("--scenarios 200"),
  "stations, reliability 0.95": stations("--reliability 0.95"),
  "stations, reliability 0.99": stations("--reliability 0.99"),
  "fleet, lpi, reliability 0.9 of 20": fleet("lpi", "--reliability 0.9 --scenarios 20"),
  depots: "solve depots.lp",
  packing: "solve packing.lp",
};
