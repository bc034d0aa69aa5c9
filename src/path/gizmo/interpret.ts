/** Walks the syntax tree of a script. Only chains, variables and literals have a meaning. */
import type { AnyNode, CallExpression, Identifier, Literal } from 'acorn';
import { Variables, valuesOf } from '../../engine/plan.ts';
import { excerpt } from '../../errors.ts';
import type { Spelling } from '../../format/cayley/spelling.ts';
import type { Pacer } from '../../pacer.ts';
import type { State } from '../../storage/state.ts';
import { iri } from '../../value/construct.ts';
import { type NamedQuery, queryOf } from '../compile.ts';
import { isFromCayley } from './cayley-store.ts';
import { CayleyTerms } from './cayley-terms.ts';
import { Environment, type GizmoNames, type Output } from './environment.ts';
import { flatten, type Item, NOTHING, weightOf } from './item.ts';
import { Script } from './syntax.ts';
import { plainTerms, type Terms } from './terms.ts';

const MAX_DEPTH = 100;
/** Of all that the calls and arrays of one script copy or read, in steps and values. */
const MAX_WORK = 1_000_000;

/** A whole number keeps all its digits. */
function literalOf({ value = null, raw = '' }: Literal): Item {
  const isLarge = typeof value === 'number' && !Number.isSafeInteger(value) && /^\d+$/.test(raw);
  return { kind: 'literal', literal: isLarge ? BigInt(raw) : value };
}

function compile(output: Output, spelling: Spelling | undefined): NamedQuery {
  if (output.kind === 'final') return queryOf(output.steps, output.wanted, spelling);
  const variables = new Variables();
  const id = variables.fresh('id');
  return { plan: valuesOf(id, output.values), outputs: [id], variables, names: ['id'] };
}

class Interpreter {
  readonly #script: Script;
  readonly #environment: Environment;
  readonly #variables = new Map<string, Item>([
    ['g', { kind: 'graph' }],
    ['graph', { kind: 'graph' }],
  ]);
  #work = 0;

  constructor(script: Script, environment: Environment) {
    this.#script = script;
    this.#environment = environment;
  }

  /** Gives the statement's value. */
  statement(node: AnyNode): Item {
    if (node.type === 'VariableDeclaration') {
      for (const { id, init } of node.declarations) this.#assign(id, init);
      return NOTHING;
    }
    if (node.type !== 'ExpressionStatement') throw this.#script.unsupported(node);
    const { expression } = node;
    if (expression.type !== 'AssignmentExpression' || expression.operator !== '=')
      return this.#evaluate(expression, 0);
    this.#assign(expression.left, expression.right);
    return NOTHING;
  }

  #assign(target: AnyNode, source: AnyNode | null | undefined): void {
    if (target.type === 'MemberExpression')
      throw this.#script.unsupported(target, 'an assignment to a property');
    if (target.type !== 'Identifier') throw this.#script.unsupported(target);
    this.#variables.set(target.name, source ? this.#evaluate(source, 0) : NOTHING);
  }

  #evaluate(node: AnyNode, depth: number): Item {
    if (depth > MAX_DEPTH)
      throw this.#script.errorAt(node.start, 'LIMIT', `The script nests more than ${MAX_DEPTH} deep.`);
    switch (node.type) {
      case 'Literal':
        return literalOf(node);
      case 'TemplateLiteral':
        if (node.expressions.length > 0) break;
        return { kind: 'literal', literal: node.quasis[0].value.cooked as string };
      case 'UnaryExpression': {
        const operand =
          node.operator === '-' && node.argument.type === 'Literal' ? literalOf(node.argument) : NOTHING;
        const number = operand.kind === 'literal' ? operand.literal : null;
        if (typeof number !== 'number' && typeof number !== 'bigint') break;
        return { kind: 'literal', literal: -number };
      }
      case 'Identifier':
        return this.#variable(node);
      case 'ArrayExpression':
        if (node.elements.includes(null)) throw this.#script.unsupported(node, 'an array with a gap');
        return { kind: 'array', items: flatten(this.#evaluateAll(node.elements as AnyNode[], depth)) };
      case 'CallExpression':
        return this.#chain(node, depth);
      case 'MemberExpression':
        throw this.#script.unsupported(
          node.property,
          node.computed
            ? 'a computed property'
            : `the property "${excerpt((node.property as Identifier).name)}"`,
        );
    }
    throw this.#script.unsupported(node);
  }

  #evaluateAll(nodes: readonly AnyNode[], depth: number): Item[] {
    return nodes.map((node) => this.#charged(node, this.#evaluate(node, depth + 1)));
  }

  /** Variables let a short script name something huge, so each use is counted by its size. */
  #charged(node: AnyNode, item: Item): Item {
    this.#work += weightOf(item);
    if (this.#work <= MAX_WORK) return item;
    throw this.#script.errorAt(
      node.start,
      'LIMIT',
      `The script builds more than ${MAX_WORK} steps and values. Split it up.`,
    );
  }

  #variable({ name, start }: Identifier): Item {
    const item = this.#variables.get(name);
    if (item) return item;
    throw this.#script.errorAt(
      start,
      'SYNTAX',
      `"${excerpt(name)}" is not defined. A script has g and its own variables.`,
    );
  }

  /** A chain is a loop, so that its length is no depth. */
  #chain(last: CallExpression, depth: number): Item {
    const calls: { name: Identifier; args: readonly AnyNode[] }[] = [];
    let head: AnyNode = last;
    while (
      head.type === 'CallExpression' &&
      head.callee.type === 'MemberExpression' &&
      !head.callee.computed
    ) {
      calls.push({ name: head.callee.property as Identifier, args: head.arguments });
      head = head.callee.object;
    }
    let target =
      head.type === 'CallExpression' ? this.#functionCall(head, depth) : this.#evaluate(head, depth);
    for (const { name, args } of calls.reverse()) {
      const [receiver, items] = [this.#charged(name, target), this.#evaluateAll(args, depth)];
      target = this.#script.at(name, () => this.#environment.callMethod(receiver, name.name, items));
    }
    return target;
  }

  #functionCall({ callee, arguments: args }: CallExpression, depth: number): Item {
    if (callee.type !== 'Identifier') {
      // What is called is usually the fault to name.
      this.#evaluate(callee, depth + 1);
      throw this.#script.unsupported(callee, 'a call of anything but a function or a step');
    }
    const items = this.#evaluateAll(args, depth);
    return this.#script.at(callee, () => this.#environment.callFunction(callee.name, items));
  }
}

/** What `all`, `getLimit` and `g.emit` send, and then the value of the last statement; each with its statement. */
async function outputsOf(
  script: Script,
  statements: readonly AnyNode[],
  environment: Environment,
  pacer: Pacer,
): Promise<[AnyNode, Output][]> {
  const interpreter = new Interpreter(script, environment);
  const outputs: [AnyNode, Output][] = [];
  for (const statement of statements) {
    if (pacer.due) await pacer.pause();
    const item = interpreter.statement(statement);
    if (statement === statements.at(-1) && item.kind !== 'nothing')
      script.at(statement, () => environment.emit(item));
    for (const output of environment.outputs.splice(0)) outputs.push([statement, output]);
  }
  return outputs;
}

/** A script's results, each as a function that compiles it. */
export async function interpret(
  text: string,
  names: GizmoNames,
  state: State,
  pacer: Pacer,
): Promise<(() => NamedQuery)[]> {
  const script = new Script(text);
  const base = names.base === undefined ? undefined : iri(names.base).value;
  const statements = script.parse().body.filter(({ type }) => type !== 'EmptyStatement');
  const run = (terms: Terms) => outputsOf(script, statements, new Environment(names, terms), pacer);
  const cayley = (await isFromCayley(state, text)) ? new CayleyTerms(state, base) : undefined;
  if (cayley) {
    // The first run only collects the terms, so that they can be looked up together.
    await run(cayley);
    await cayley.lookUp(pacer);
  }
  const spelling = text.includes('urn:cayley') ? undefined : await cayley?.spelling();
  const outputs = await run(cayley ?? plainTerms(base));
  if (outputs.length > 0)
    return outputs.map(
      ([statement, output]) =>
        () =>
          script.at(statement, () => compile(output, spelling)),
    );
  throw script.errorAt(
    text.length,
    'SYNTAX',
    'The script has no result. End it with a path, such as g.V().all().',
  );
}
