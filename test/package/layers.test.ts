import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";

/** From the top down. A file may import from its own layer and from those below it. */
const LAYERS =
  "build cli node.ts index.ts teach report study cases formats threads dtrap general saa mip lp kernels base".split(
    " ",
  );
const NODE_ONLY = ["build", "cli", "node.ts", "threads"];

const files = readdirSync("src", { recursive: true, encoding: "utf8" })
  .filter((file) => file.endsWith(".ts"))
  .map((file) => file.replaceAll("\\", "/"));
const layerOf = (file) => file.split("/")[0];
const imports = files.flatMap((file) =>
  [
    ...readFileSync(`src/${file}`, "utf8").matchAll(
      /(?:^(?:import|export|\})(?: [^"\n]*from)? |\bimport\()"([^"]+)"/gm,
    ),
  ].map(([, specifier]) => ({
    file,
    specifier,
    target: specifier.startsWith(".") && posix.join(posix.dirname(file), specifier).replace(/\.js$/, ".ts"),
  })),
);

test("every source file is in a layer", () => {
  expect(files.filter((file) => !LAYERS.includes(layerOf(file)))).toEqual([]);
  expect(imports.length).toBeGreaterThan(files.length);
});

test("imports point down the layers", () => {
  const depth = (file) => LAYERS.indexOf(layerOf(file));
  expect(imports.filter(({ file, target }) => target && depth(target) < depth(file))).toEqual([]);
});

test("what runs in a browser reaches nothing of Node's", () => {
  const needsNode = ({ target }) => !target || NODE_ONLY.includes(layerOf(target));
  expect(imports.filter((one) => !NODE_ONLY.includes(layerOf(one.file)) && needsNode(one))).toEqual([]);
});

test("only the build imports a package", () => {
  const isPackage = ({ specifier }) => !/^(\.|node:)/.test(specifier);
  expect(imports.filter((one) => layerOf(one.file) !== "build" && isPackage(one))).toEqual([]);
});

test("no import cycle, of types either", () => {
  const cycles = [];
  const done = new Set();
  const visit = (file, path) => {
    if (path.includes(file)) cycles.push([...path.slice(path.indexOf(file)), file].join(" > "));
    if (path.includes(file) || done.has(file)) return;
    for (const one of imports) if (one.file === file && one.target) visit(one.target, [...path, file]);
    done.add(file);
  };
  for (const file of files) visit(file, []);
  expect(cycles).toEqual([]);
});
