/**
 * Does for the library's ES modules what a bundler's minifier cannot know to be safe: it gives private members short
 * names, and writes numeric constants in place. That takes a twentieth off a page's download.
 *
 * Each change follows a comment with the name that it replaced, so the modules can still be read, and the next build can
 * undo it. Node's scripts are linked from the full names, so their stack traces and profiles read as the source does.
 *
 * Invariant: a member is renamed only if its class reaches it through `this` alone, so no types are needed to find every use.
 */
import ts from "typescript";

/** Minifiers favour the commonest letters, so these compress best in this order. */
const LETTERS = "tesinoralhcupfdmgbwyxvkMSCAFTERPNIOLDBVzqjUWHGKJQXYZ";
/** A letter or a number in place of a name, or a letter put before the name that a destructuring keeps. */
const SHORTENED = /\/\*=(\w+)\*\/(?:[a-zA-Z]\w*|[\d.]+(?:e[+-]\d+)?)|\/\*=\*\/[a-zA-Z]\w*: /g;

interface Edit {
  readonly name: ts.Identifier;
  readonly text: string;
}

/** `built` is what tsc made of `source`. `kept` are the members that generated code reads from outside their classes. */
export function shortened(built: string, source: string, kept: ReadonlySet<string>): string {
  const module = parse(built);
  const classes = parse(source).statements.filter(ts.isClassDeclaration);
  return [...constantEdits(module), ...classes.flatMap((declared) => memberEdits(declared, module, kept))]
    .sort((a, b) => b.name.pos - a.name.pos)
    .reduce((code, { name, text }) => code.slice(0, name.getStart()) + text + code.slice(name.end), built);
}

export function restored(built: string): string {
  return built.replace(SHORTENED, "$1");
}

function parse(text: string): ts.SourceFile {
  return ts.createSourceFile("module.ts", text, ts.ScriptTarget.Latest, true);
}

function descendants(node: ts.Node, found: ts.Node[] = []): ts.Node[] {
  found.push(node);
  ts.forEachChild(node, (child) => void descendants(child, found));
  return found;
}

function constantEdits(module: ts.SourceFile): Edit[] {
  const identifiers = descendants(module).filter(ts.isIdentifier);
  return module.statements
    .filter(ts.isVariableStatement)
    .flatMap(({ declarationList: list }) => (list.flags & ts.NodeFlags.Const ? [...list.declarations] : []))
    .flatMap(({ name: declared, initializer }) => {
      if (!initializer || !ts.isNumericLiteral(initializer)) return [];
      const uses = identifiers.filter((name) => name !== declared && name.text === declared.getText());
      // Otherwise something else has the same name, or a number could not stand there.
      const isValue = (name: ts.Identifier) =>
        !isNameOfParent(name) && !ts.isPropertyAccessExpression(name.parent) && !ts.isExportSpecifier(name.parent);
      return uses.every(isValue)
        ? uses.map((name) => ({ name, text: `/*=${name.text}*/${Number(initializer.text)}` }))
        : [];
    });
}

function isNameOfParent(name: ts.Identifier): boolean {
  const { parent } = name;
  return (parent as ts.NamedDeclaration).name === name || (ts.isBindingElement(parent) && parent.propertyName === name);
}

function memberEdits(declared: ts.ClassDeclaration, module: ts.SourceFile, kept: ReadonlySet<string>): Edit[] {
  const own = module.statements.filter(ts.isClassDeclaration).find(({ name }) => name?.text === declared.name?.text);
  if (!own) return [];
  const nodes = descendants(own);
  if (nodes.some((node) => ts.isElementAccessExpression(node) && isThis(node.expression))) return [];
  const members = declared.members.flatMap((member): ts.NamedDeclaration[] =>
    ts.isConstructorDeclaration(member) ? [...member.parameters] : [member],
  );
  const isPrivate = (member: ts.Declaration) => ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Private;
  const properties = nodes.filter(ts.isIdentifier).filter(namesProperty);
  // A derived class shares its objects with its base, so the base's name sets its letters apart.
  const suffix = own.heritageClauses?.[0].types[0].getText().replace(/\W/g, "") ?? "";
  const letters = [...LETTERS]
    .map((letter) => letter + suffix)
    .filter((letter) => !members.some(({ name }) => name?.getText() === letter));
  return [...new Set(members.filter(isPrivate).map(({ name }) => name?.getText()))]
    .map((member) => properties.filter(({ text }) => text === member))
    .filter((uses) => uses.every((name) => isOwn(name, own) && !kept.has(name.text)))
    .sort((a, b) => b.length - a.length)
    .slice(0, letters.length)
    .flatMap((uses, k) =>
      uses.map((name) => {
        const isShorthand = ts.isBindingElement(name.parent) && !name.parent.propertyName;
        return { name, text: isShorthand ? `/*=*/${letters[k]}: ${name.text}` : `/*=${name.text}*/${letters[k]}` };
      }),
    );
}

function isThis(node: ts.Node | undefined): boolean {
  return node?.kind === ts.SyntaxKind.ThisKeyword;
}

/** Whether a name is a member's, or is read as a property: after a dot, or in a destructuring. */
function namesProperty(name: ts.Identifier): boolean {
  const { parent } = name;
  if (ts.isBindingElement(parent))
    return ts.isObjectBindingPattern(parent.parent) && (parent.propertyName ?? parent.name) === name;
  if (!isNameOfParent(name)) return false;
  if (!ts.isObjectLiteralExpression(parent.parent) || ts.isPropertyAccessExpression(parent))
    return ts.isPropertyAccessExpression(parent) || ts.isClassElement(parent);
  const holder = parent.parent.parent;
  return ts.isBinaryExpression(holder) && holder.left === parent.parent;
}

/** Whether a property is that of the class's own `this`. */
function isOwn({ parent }: ts.Identifier, own: ts.ClassDeclaration): boolean {
  if (parent.parent === own) return true;
  const holder = parent.parent.parent;
  const isBound = ts.isBindingElement(parent) && !parent.dotDotDotToken && ts.isVariableDeclaration(holder);
  if (!isThis(ts.isPropertyAccessExpression(parent) ? parent.expression : isBound ? holder.initializer : undefined))
    return false;
  return ts.findAncestor(parent, (node) => ts.isFunctionLike(node) && !ts.isArrowFunction(node))?.parent === own;
}
