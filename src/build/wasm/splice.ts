/**
 * Compiles every function tagged `@compiled` into one WebAssembly module, and rewrites what tsc made to use it.
 *
 * `lp/sparse/compiled.js` gets the module and a caller for each function. The function itself gets a new first line,
 * which hands over to that caller if its heap has one (`kernels/heap.ts`). A method finds the heap in `this.heap`, and
 * any other function in its first parameter's `heap`.
 */
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { emitModule, type Kernel } from "../../kernels/emitter.js";
import { type Compilable, compileFunction } from "./function.js";

const TAG = "compiled";
const OUTPUT = "lp/sparse/compiled.js";
/** What an earlier build added, and tsc has not replaced. */
const SPLICED = /\/\*wasm\*\/.*?\/\*end\*\//g;
const OPTIONS: ts.CompilerOptions = {
  strict: true,
  module: ts.ModuleKind.NodeNext,
  lib: ["lib.es2023.d.ts"],
  types: [],
};

/** Returns the names of the properties that the callers read or write, private ones among them. */
export function compileTaggedFunctions(sourceFolder: string, builtFolder: string, output = OUTPUT): Set<string> {
  const files = readdirSync(sourceFolder, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".ts") && readFileSync(join(sourceFolder, file), "utf8").includes(` @${TAG}`))
    .sort();
  const program = ts.createProgram(
    files.map((file) => join(sourceFolder, file)),
    OPTIONS,
  );
  const checker = program.getTypeChecker();
  const kernels: Record<string, Kernel> = {};
  const callers: string[] = [];
  for (const file of files) {
    const path = join(builtFolder, file.replace(/ts$/, "js"));
    let text = readFileSync(path, "utf8").replace(SPLICED, "");
    const built = functionsOf(ts.createSourceFile(path, text, ts.ScriptTarget.Latest));
    // From the last to the first, so that the earlier places stay where they are.
    for (const [name, node] of [
      ...functionsOf(program.getSourceFile(join(sourceFolder, file)) as ts.SourceFile),
    ].reverse()) {
      if (!ts.getJSDocTags(node).some(({ tagName }) => tagName.text === TAG)) continue;
      const id = `f${callers.length}`;
      const { kernel, caller } = compileFunction(node, checker, `$wasm.${id}`);
      const parameters = [
        ...(ts.isMethodDeclaration(node) ? ["$this"] : []),
        ...node.parameters.map(({ name }) => name.getText()),
      ];
      kernels[id] = kernel;
      callers.push(
        `// ${name}\nfunction ${id}({ ints: $ints, floats: $floats, instance: $wasm }, ${parameters}) { ${caller} }`,
      );
      const given = parameters.map((parameter) => parameter.replace("$", ""));
      const at = ((built.get(name) as ts.FunctionDeclaration).body as ts.Block).statements.pos;
      const line = `const $heap = ${given[0]}.heap; if ($heap.callers) return $heap.callers.${id}($heap, ${given});`;
      text = `${text.slice(0, at)}/*wasm*/${line}/*end*/${text.slice(at)}`;
    }
    writeFileSync(path, text);
  }
  const code = Buffer.from(emitModule(kernels, false)).toString("base64");
  const compiled = `export const COMPILED = { code: "${code}", callers: { ${Object.keys(kernels)} } };`;
  writeFileSync(join(builtFolder, output), `${[...callers, compiled].join("\n")}\n`);
  return new Set(callers.join().match(/(?<=\.)\w+/g));
}

/** A module's functions and its classes' methods, in order, by name. */
function functionsOf({ statements }: ts.SourceFile): Map<string, Compilable> {
  const functions = new Map<string, Compilable>();
  for (const node of statements) {
    if (ts.isFunctionDeclaration(node) && node.name) functions.set(node.name.text, node);
    if (!ts.isClassDeclaration(node)) continue;
    for (const method of node.members.filter(ts.isMethodDeclaration)) {
      functions.set(`${node.name?.text}.${(method.name as ts.Identifier).text}`, method);
    }
  }
  return functions;
}
