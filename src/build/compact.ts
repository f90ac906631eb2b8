/** Makes a script quick to load: no comments or needless blanks, and only ASCII, which V8 keeps at one byte a character. */
import ts from "typescript";

const COMMENT = /\/\/.*|\/\*[\s\S]*?\*\//g;
/** Punctuation that cannot join its neighbour into another token, as + and - can, with the blanks around it. */
const PUNCTUATION = / *([{}()[\];,:=<>?&|*]) */g;
const NOT_ASCII = /[\x80-\uffff]/g;

export function compact(code: string): string {
  const source = ts.createSourceFile("script.js", code, ts.ScriptTarget.ES2022, false, ts.ScriptKind.JS);
  let compacted = "";
  let copied = 0;
  const copyCodeUpTo = (end: number) => {
    compacted += code.slice(copied, end).replace(COMMENT, " ").replace(/\n\s*/g, "\n").replace(PUNCTUATION, "$1");
  };
  // Only within a literal can a blank or a pair of slashes mean something.
  const visit = (node: ts.Node): void => {
    const raw = ts.isTaggedTemplateExpression(node) && node.tag.getText(source) === "String.raw";
    if (raw && node.getText(source).search(NOT_ASCII) >= 0) {
      throw new Error(`String.raw would see the escapes, so its text must be ASCII: ${node.getText(source)}`);
    }
    if (ts.isStringLiteral(node) || ts.isRegularExpressionLiteral(node) || ts.isTemplateLiteralToken(node)) {
      copyCodeUpTo(node.getStart(source));
      compacted += node.getText(source);
      copied = node.end;
    } else ts.forEachChild(node, visit);
  };
  visit(source);
  copyCodeUpTo(code.length);
  return compacted.replace(NOT_ASCII, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
