/**
 * Translates one TypeScript function, with all that it calls, into WebAssembly.
 *
 * It takes the part of the language that hot loops use: numbers, booleans, typed arrays, fields, loops, branches and calls.
 * Nothing may be allocated, no field may be given another array or object, and a field that is written must be reached
 * by one path only. Anything else that it cannot translate fails the build, with the place.
 *
 * A field or an outer parameter is an integer if it is declared `int`. A variable is one until a float is assigned to
 * it, and then the translation starts again.
 */
import ts from "typescript";
import { type Code, END, unsigned } from "../../kernels/instructions.js";
import { Frame, type Kind, type Local, read, type Value, write, writeAndKeep } from "./frame.js";
import { ARRAYS, as, binary, builtIn, choice, constant, ELSE, IF, IS_ZERO, unary } from "./operators.js";

export type Compilable = ts.MethodDeclaration | ts.FunctionDeclaration;

/** What a name stands for: a number, or the JavaScript name of an object or array. */
type Binding = Local | string;

/** One inlined call. */
interface Scope {
  readonly key: string;
  readonly names: Map<ts.Symbol | "this", Binding>;
  readonly result: Local;
}

/** Somewhere to assign. `locate` must run first, once. */
interface Target {
  readonly locate: Code;
  readonly value: Value;
  store(value: Value): Code;
}

const [BLOCK, LOOP, BRANCH, BRANCH_IF, DROP, NO_VALUE] = [0x02, 0x03, 0x0c, 0x0d, 0x1a, 0x40];
const NUMBERS: Record<string, number> = { Infinity, "Number.NaN": Number.NaN, "Number.EPSILON": Number.EPSILON };

/** `call` is how JavaScript will name the compiled function. */
export function compileFunction(node: Compilable, checker: ts.TypeChecker, call: string) {
  for (const floats = new Set<string>(); ; ) {
    const known = floats.size;
    const compiled = new Translation(checker, floats).entry(node, call);
    if (floats.size === known) return compiled;
  }
}

class Translation {
  private readonly frame = new Frame();
  private scope!: Scope;
  /** The blocks that are open, by what a branch to each does. */
  private readonly labels: string[] = [];

  constructor(
    private readonly checker: ts.TypeChecker,
    private readonly floats: Set<string>,
  ) {}

  entry(node: Compilable, call: string) {
    const names: Scope["names"] = new Map([["this", "$this"]]);
    for (const { name } of node.parameters) {
      const symbol = this.symbolOf(name);
      names.set(
        symbol,
        this.isNumber(name) ? { ...this.frame.slot(symbol.name, this.declaredKind(symbol)) } : symbol.name,
      );
    }
    const { code, result } = this.inline(node, names, "");
    return this.frame.finish(code, result, call);
  }

  private inline(node: Compilable, names: Scope["names"], key: string): { code: Code; result?: Local } {
    const outer = this.scope;
    const returned = (this.checker.getSignatureFromDeclaration(node) as ts.Signature).getReturnType();
    const result = this.variable(`${key} result`, returned.flags & ts.TypeFlags.BooleanLike ? "boolean" : "int");
    this.scope = { key, names, result };
    const code = this.block(BLOCK, "return", () => this.statement(node.body as ts.Block));
    this.scope = outer;
    return { code, result: returned.flags & ts.TypeFlags.Void ? undefined : result };
  }

  private block(opcode: Code, label: string, inside: () => Code): Code {
    this.labels.push(label);
    const code = [opcode, NO_VALUE, inside(), END];
    this.labels.pop();
    return code;
  }

  private branch(opcode: number, label: string): Code {
    return [opcode, unsigned(this.labels.length - 1 - this.labels.lastIndexOf(label))];
  }

  private statement(node: ts.Statement): Code {
    try {
      if (ts.isBlock(node)) return node.statements.map((inner) => this.statement(inner));
      if (ts.isVariableStatement(node)) return this.declare(node.declarationList);
      if (ts.isExpressionStatement(node)) return this.effect(node.expression);
      if (ts.isForStatement(node) || ts.isWhileStatement(node) || ts.isDoStatement(node)) return this.loop(node);
      if (ts.isBreakStatement(node) && !node.label) return this.branch(BRANCH, "break");
      if (ts.isContinueStatement(node) && !node.label) return this.branch(BRANCH, "continue");
      if (ts.isReturnStatement(node)) {
        const given = node.expression ? this.assign(this.scope.result, this.value(node.expression)) : [];
        return [given, this.branch(BRANCH, "return")];
      }
      if (!ts.isIfStatement(node)) throw new Error("cannot compile this statement");
      const { expression, thenStatement, elseStatement } = node;
      const branches = () => [
        this.statement(thenStatement),
        elseStatement ? [ELSE, this.statement(elseStatement)] : [],
      ];
      return [as("int", this.value(expression)), this.block(IF, "", branches)];
    } catch (error) {
      if ((error as Error).cause) throw error;
      const file = node.getSourceFile();
      const { line } = file.getLineAndCharacterOfPosition(node.getStart());
      throw new Error(`${file.fileName}:${line + 1}: ${(error as Error).message}`, { cause: error });
    }
  }

  private loop(node: ts.ForStatement | ts.WhileStatement | ts.DoStatement): Code {
    const { initializer, incrementor, condition } = ts.isForStatement(node)
      ? node
      : { initializer: undefined, incrementor: undefined, condition: node.expression };
    const test = () => (condition ? [as("int", this.value(condition)), IS_ZERO, this.branch(BRANCH_IF, "break")] : []);
    const turn = () => [
      ts.isDoStatement(node) ? [] : test(),
      this.block(BLOCK, "continue", () => this.statement(node.statement)),
      ts.isDoStatement(node) ? test() : [],
      incrementor ? this.effect(incrementor) : [],
      this.branch(BRANCH, "again"),
    ];
    const start = initializer ? this.declare(initializer as ts.VariableDeclarationList) : [];
    return [start, this.block(BLOCK, "break", () => this.block(LOOP, "again", turn))];
  }

  private declare({ declarations }: ts.VariableDeclarationList): Code {
    return declarations.map(({ name, initializer }) => {
      if (!initializer) throw new Error("a variable needs a first value");
      return this.bind(name, initializer, this.scope.names, this.scope.key);
    });
  }

  /** Gives a name, or each name of a pattern, its first value. */
  private bind(name: ts.BindingName, source: ts.Expression, names: Scope["names"], key: string): Code {
    const give = (target: ts.Node, given: Value | string): Code => {
      if (typeof given === "string") {
        names.set(this.symbolOf(target), given);
        return [];
      }
      const local = this.variable(`${key} ${target.pos}`, given.kind === "boolean" ? "boolean" : "int");
      names.set(this.symbolOf(target), local);
      return this.assign(local, given);
    };
    if (!ts.isObjectBindingPattern(name))
      return give(name, this.isNumber(name) ? this.value(source) : this.path(source));
    return name.elements.map((element) => {
      const field = this.field(source, (element.propertyName ?? element.name).getText());
      return give(element.name, typeof field === "string" ? field : read(field));
    });
  }

  private variable(key: string, kind: Kind): Local {
    return this.frame.local(this.floats.has(key) ? "float" : kind, key);
  }

  private assign(local: Local, value: Value): Code {
    local.written = true;
    if (local.key === undefined || value.kind !== "float") return [as(local.kind, value), write(local)];
    this.floats.add(local.key);
    return [value.code, write(local)];
  }

  private symbolOf(node: ts.Node): ts.Symbol {
    const symbol = this.checker.getSymbolAtLocation(node) as ts.Symbol;
    return symbol.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
  }

  private isNumber(node: ts.Node): boolean {
    return isNumeric(this.checker.getTypeAtLocation(node));
  }

  private declaredKind(symbol: ts.Symbol): Kind {
    if (this.checker.getTypeOfSymbol(symbol).flags & ts.TypeFlags.BooleanLike) return "boolean";
    return (symbol.valueDeclaration as ts.PropertyDeclaration).type?.getText() === "int" ? "int" : "float";
  }

  private field(owner: ts.Expression, name: string): Binding {
    const expression = `${this.path(owner)}.${name}`;
    const symbol = this.checker.getTypeAtLocation(owner).getProperty(name) as ts.Symbol;
    if (!isNumeric(this.checker.getTypeOfSymbol(symbol))) return this.frame.object(expression);
    return this.frame.slot(expression, name === "length" ? "int" : this.declaredKind(symbol));
  }

  private binding(node: ts.Expression): Binding {
    if (ts.isPropertyAccessExpression(node)) return this.field(node.expression, node.name.text);
    const isThis = node.kind === ts.SyntaxKind.ThisKeyword;
    const found = (isThis || ts.isIdentifier(node)) && this.scope.names.get(isThis ? "this" : this.symbolOf(node));
    if (!found) throw new Error(`cannot compile ${node.getText()}`);
    return found;
  }

  private path(node: ts.Expression): string {
    return this.binding(node) as string;
  }

  private element({ expression, argumentExpression }: ts.ElementAccessExpression) {
    const array = ARRAYS[this.checker.getTypeAtLocation(expression).getSymbol()?.name ?? ""];
    if (!array) throw new Error(`${expression.getText()} is no typed array that compiled code knows`);
    const [variable, shift] = this.splitIndex(argumentExpression);
    const index = this.value(variable);
    const start = read(this.frame.slot(`${this.path(expression)}.byteOffset`, "int"));
    return {
      ...array,
      offset: unsigned(shift << array.shift),
      address: binary("+", start, array.shift ? binary("<<", index, constant(array.shift)) : index).code,
    };
  }

  /** `k + 1` and `(k + 1) | 0` as k and 1. A load adds a constant for free, and its neighbours then share one address. */
  private splitIndex(node: ts.Expression): [ts.Expression, number] {
    if (ts.isParenthesizedExpression(node)) return this.splitIndex(node.expression);
    if (!ts.isBinaryExpression(node) || !ts.isNumericLiteral(node.right)) return [node, 0];
    const operation = `${node.operatorToken.getText()}${node.right.text}`;
    if (operation === "|0") return this.splitIndex(node.left);
    return /^\+\d$/.test(operation) ? [node.left, Number(operation)] : [node, 0];
  }

  private target(node: ts.Expression, once: boolean): Target {
    if (!ts.isElementAccessExpression(node)) {
      const local = this.binding(node);
      if (typeof local === "string") throw new Error("cannot assign an object or an array");
      return { locate: [], value: read(local), store: (value) => this.assign(local, value) };
    }
    const { address, offset, kind, load, store } = this.element(node);
    const kept = once ? undefined : this.frame.local("int");
    const place = kept ? read(kept).code : address;
    return {
      locate: kept ? [address, write(kept)] : [],
      value: { code: [place, load, 0, offset], kind },
      store: (value) => [place, as(kind, value), store, 0, offset],
    };
  }

  /** An assignment, or a `++` or `--`, or undefined if the node is neither. With `wanted` it leaves its value. */
  private update(node: ts.Expression, wanted: boolean): Value | undefined {
    let [place, operator, operand]: [ts.Expression?, string?, (() => Value)?] = [];
    if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) {
      const token = ts.tokenToString(node.operator) as string;
      if (token.length === 2) [place, operator, operand] = [node.operand, token[0], () => constant(1)];
    } else if (
      ts.isBinaryExpression(node) &&
      !(node.operatorToken.getText() in { "===": 0, "!==": 0, "<=": 0, ">=": 0 })
    ) {
      const token = node.operatorToken.getText();
      if (token.endsWith("="))
        [place, operator, operand] = [node.left, token.slice(0, -1), () => this.value(node.right)];
    }
    if (!place || !operand) return undefined;
    const target = this.target(place, !operator);
    const keep = (value: Value): [Value, Code] => {
      if (!wanted) return [value, []];
      const kept = this.frame.local(value.kind);
      return [{ code: [value.code, writeAndKeep(kept)], kind: value.kind }, read(kept).code];
    };
    const givesOld = ts.isPostfixUnaryExpression(node);
    const [old, oldAgain] = givesOld ? keep(target.value) : [target.value, []];
    const computed = operator ? binary(operator, old, operand()) : operand();
    const [next, nextAgain] = givesOld ? [computed, []] : keep(computed);
    return { code: [target.locate, target.store(next), oldAgain, nextAgain], kind: computed.kind };
  }

  private effect(node: ts.Expression): Code {
    if (ts.isBinaryExpression(node) && node.operatorToken.getText() === ",")
      return [this.effect(node.left), this.effect(node.right)];
    if (ts.isCallExpression(node)) return this.call(node).code;
    return this.update(node, false)?.code ?? [this.value(node).code, DROP];
  }

  private call({ expression: callee, arguments: given, pos }: ts.CallExpression): { code: Code; result?: Local } {
    const node = this.symbolOf(callee).valueDeclaration as Compilable;
    if (!node.body || given.length !== node.parameters.length)
      throw new Error(`cannot compile the call of ${callee.getText()}`);
    const key = `${this.scope.key}/${pos}`;
    const names: Scope["names"] = new Map();
    if (ts.isPropertyAccessExpression(callee)) names.set("this", this.path(callee.expression));
    const passing = node.parameters.map(({ name }, k) => this.bind(name, given[k], names, key));
    const { code, result } = this.inline(node, names, key);
    return { code: [passing, code], result };
  }

  private value(node: ts.Expression): Value {
    const known = this.constantOf(node);
    if (known !== undefined) return constant(known);
    if (node.kind === ts.SyntaxKind.TrueKeyword || node.kind === ts.SyntaxKind.FalseKeyword) {
      return constant(node.kind === ts.SyntaxKind.TrueKeyword);
    }
    if (ts.isParenthesizedExpression(node)) return this.value(node.expression);
    const updated = this.update(node, true);
    if (updated) return updated;
    if (ts.isPrefixUnaryExpression(node))
      return unary(ts.tokenToString(node.operator) as string, this.value(node.operand));
    if (ts.isBinaryExpression(node)) {
      const small = this.constantOf(node.left) !== undefined || this.constantOf(node.right) !== undefined;
      return binary(node.operatorToken.getText(), this.value(node.left), this.value(node.right), small);
    }
    if (ts.isConditionalExpression(node)) {
      return choice(this.value(node.condition), this.value(node.whenTrue), this.value(node.whenFalse));
    }
    if (!ts.isCallExpression(node)) return this.target(node, true).value;
    const name = node.expression.getText();
    if (/^(Math|Number)\./.test(name))
      return builtIn(
        name,
        node.arguments.map((given) => this.value(given)),
        this.frame,
      );
    const { code, result } = this.call(node);
    return { code: [code, read(result as Local).code], kind: (result as Local).kind };
  }

  /** A literal, or a module's constant that is made of literals. */
  private constantOf(node: ts.Expression): number | undefined {
    if (ts.isNumericLiteral(node)) return Number(node.text);
    if (Object.hasOwn(NUMBERS, node.getText())) return NUMBERS[node.getText()];
    if (ts.isIdentifier(node)) {
      const declaration = this.symbolOf(node).valueDeclaration as ts.VariableDeclaration;
      const isModules = ts.isVariableDeclaration(declaration) && ts.isSourceFile(declaration.parent.parent.parent);
      const isConstant = isModules && declaration.parent.flags & ts.NodeFlags.Const;
      return isConstant ? this.constantOf(declaration.initializer as ts.Expression) : undefined;
    }
    if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.MinusToken) {
      const operand = this.constantOf(node.operand);
      return operand === undefined ? undefined : -operand;
    }
    if (!ts.isBinaryExpression(node) || !["*", "**"].includes(node.operatorToken.getText())) return undefined;
    const [a, b] = [this.constantOf(node.left), this.constantOf(node.right)];
    if (a === undefined || b === undefined) return undefined;
    return node.operatorToken.getText() === "*" ? a * b : a ** b;
  }
}

function isNumeric(type: ts.Type): boolean {
  return type.isUnion()
    ? type.types.every(isNumeric)
    : (type.flags & (ts.TypeFlags.NumberLike | ts.TypeFlags.BooleanLike)) !== 0;
}
