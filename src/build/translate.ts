/** Turns one ES module into the body of a function that returns the module's exports. */
import ts from "typescript";

/** What a translation needs from the linker. Each is given a specifier as the module wrote it. */
interface Surroundings {
  /** Code for the exports of a module that this one needs before it runs. */
  loadNow(specifier: string): string;
  /** Code for the exports of a module that this one may ask for later. */
  loadLater(specifier: string): string;
  exportsOf(specifier: string): readonly string[];
  /** Code for this module's `import.meta.url`. */
  ownUrl(): string;
}

export interface Translation {
  readonly body: string;
  readonly exported: readonly string[];
}

/**
 * Imports become constants, which the optimiser treats as known values, where CommonJS would look each one up at every
 * use. That is sound only without import cycles and without exports that change, so the linker refuses both.
 */
export function translate(path: string, text: string, surroundings: Surroundings): Translation {
  const source = ts.createSourceFile(path, text, ts.ScriptTarget.ES2022, false, ts.ScriptKind.JS);
  const imports: string[] = [];
  const statements: string[] = [];
  const exported = new Map<string, string>();

  const refuse = (node: ts.Node, what: string) => {
    const { line } = source.getLineAndCharacterOfPosition(node.getStart(source));
    return new Error(`${path}, line ${line + 1}: cannot link ${what}`);
  };
  const specifierOf = (node: ts.Expression) => {
    if (ts.isStringLiteralLike(node)) return node.text;
    throw refuse(node, "an import whose path is not a literal");
  };

  /** A statement's text from `start`, with `import()` and `import.meta.url` replaced. */
  const rewrite = (statement: ts.Node, start: number) => {
    let code = "";
    let copied = start;
    const replace = (node: ts.Node, replacement: string) => {
      code += text.slice(copied, node.getStart(source)) + replacement;
      copied = node.end;
    };
    const visit = (node: ts.Node): void => {
      if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword) {
        replace(node, `Promise.resolve().then(() => ${surroundings.loadLater(specifierOf(node.arguments[0]))})`);
      } else if (ts.isPropertyAccessExpression(node) && node.getText(source) === "import.meta.url") {
        replace(node, surroundings.ownUrl());
      } else ts.forEachChild(node, visit);
    };
    if (text.slice(start, statement.end).includes("import")) visit(statement);
    return code + text.slice(copied, statement.end);
  };

  const addImport = (statement: ts.ImportDeclaration) => {
    const module = surroundings.loadNow(specifierOf(statement.moduleSpecifier));
    const { name, namedBindings } = statement.importClause ?? {};
    if (name) throw refuse(statement, "a default import");
    if (!namedBindings) imports.push(`${module};`);
    else if (ts.isNamespaceImport(namedBindings)) imports.push(`const ${namedBindings.name.text} = ${module};`);
    else {
      const names = namedBindings.elements.map((one) => property((one.propertyName ?? one.name).text, one.name.text));
      imports.push(`const { ${names.join(", ")} } = ${module};`);
    }
  };

  const addExportList = (statement: ts.ExportDeclaration) => {
    const { exportClause, moduleSpecifier } = statement;
    if (exportClause && !ts.isNamedExports(exportClause)) throw refuse(statement, "export * as");
    const from = moduleSpecifier && specifierOf(moduleSpecifier);
    const owner = from ? `${surroundings.loadNow(from)}.` : "";
    if (from) imports.push(`${owner.slice(0, -1)};`);
    for (const one of exportClause?.elements ?? [])
      exported.set(one.name.text, owner + (one.propertyName ?? one.name).text);
    if (exportClause || !from) return;
    for (const name of surroundings.exportsOf(from)) if (!exported.has(name)) exported.set(name, owner + name);
  };

  const declaredNames = (statement: ts.Statement): string[] => {
    if (ts.isVariableStatement(statement) && statement.declarationList.flags & ts.NodeFlags.Const) {
      return statement.declarationList.declarations.flatMap((declaration) => boundNames(declaration.name));
    }
    if ((ts.isFunctionDeclaration(statement) || ts.isClassDeclaration(statement)) && statement.name) {
      return [statement.name.text];
    }
    throw refuse(statement, "an export that is not a constant, a function or a class");
  };

  for (const statement of source.statements) {
    const modifiers = (ts.canHaveModifiers(statement) && ts.getModifiers(statement)) || [];
    if (ts.isExportAssignment(statement) || modifiers.some(({ kind }) => kind === ts.SyntaxKind.DefaultKeyword)) {
      throw refuse(statement, "a default export");
    }
    if (ts.isImportDeclaration(statement)) addImport(statement);
    else if (ts.isExportDeclaration(statement)) addExportList(statement);
    else if (modifiers[0]?.kind === ts.SyntaxKind.ExportKeyword) {
      for (const name of declaredNames(statement)) exported.set(name, name);
      statements.push(rewrite(statement, modifiers[0].end).trimStart());
    } else statements.push(rewrite(statement, statement.getStart(source)));
  }

  const result = [...exported].map(([name, value]) => property(name, value)).join(", ");
  return { body: [...imports, ...statements, `return { ${result} };`].join("\n"), exported: [...exported.keys()] };
}

function property(key: string, value: string): string {
  return key === value ? key : `${key}: ${value}`;
}

function boundNames(name: ts.BindingName): string[] {
  if (ts.isIdentifier(name)) return [name.text];
  return name.elements.flatMap((element) => (ts.isBindingElement(element) ? boundNames(element.name) : []));
}
