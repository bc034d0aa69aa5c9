/** One `CONSTRUCT` of a map, compiled. A part of its pattern sees the row, and all that is bound before it. */
import { call, constant, type Expression, reference, UNIT, type Variable } from '../../engine/plan.ts';
import { NONE } from '../../engine/variable-set.ts';
import { excerpt, type QuadratError } from '../../errors.ts';
import type * as Syntax from '../../sparql/parse/syntax.ts';
import { rdf } from '../../sparql/parse/terms.ts';
import type { Template } from '../../sparql/request.ts';
import { translateExpression } from '../../sparql/translate/expression.ts';
import { namesInScope } from '../../sparql/translate/in-scope.ts';
import { freshVariable, outermostScope, type Scope } from '../../sparql/translate/scope.ts';
import { Templates } from '../../sparql/translate/template.ts';
import { Translation } from '../../sparql/translate/translation.ts';
import type { Expressions } from './expressions.ts';
import type { Notes } from './notes.ts';
import type { Construct } from './parse.ts';
import {
  bind,
  filter,
  inTurn,
  optional,
  SPLIT_MARK,
  type Step,
  split,
  union,
  values,
  watch,
} from './steps.ts';

export interface Use extends Syntax.Var {
  readonly variable: Variable;
}

export interface Rule {
  readonly at: number;
  readonly pattern: Step;
  readonly template: Template;
  /** The variables that the template's slots count. */
  readonly outputs: readonly Variable[];
  readonly offset: number;
  readonly limit: number;
  /** The first use of each variable that is read before anything binds it, and so should be a column. */
  readonly inputs: readonly Use[];
  /** The variables of each `VALUES`, which may be columns too. */
  readonly listed: readonly (readonly Use[])[];
  /** The names that `BIND` and `apf:strSplit` bind. */
  readonly assigned: ReadonlySet<string>;
  /** Holds a blank node of the row's own, if `BNODE("name")` needs one. */
  readonly rowNode: Variable | undefined;
}

/** What the rules of one map share. */
export interface Compiling {
  readonly text: string;
  readonly expressions: Expressions;
  readonly notes: Notes;
  /** Counts one more way through a row. */
  readonly onBranch: () => void;
}

const STR_SPLIT = /^http:\/\/jena\.(?:apache\.org|hpl\.hp\.com)\/ARQ\/property#strSplit$/;

const ONLY_ROWS = 'a map sees one row at a time, and no store. Load the table, and then run an update.';

const UNSUPPORTED = { minus: 'MINUS', graph: 'GRAPH', service: 'SERVICE', select: 'A sub-select' };

function variablesIn(term: Syntax.Term): Syntax.Var[] {
  if (term.kind === 'tripleTerm') return [term.subject, term.predicate, term.object].flatMap(variablesIn);
  return term.kind === 'variable' ? [term] : [];
}

class RuleCompiler {
  readonly #construct: Construct;
  readonly #compiling: Compiling;
  readonly #scope: Scope;
  readonly #inputs = new Map<string, Use>();
  readonly #listed: Use[][] = [];
  readonly #assigned = new Set<string>();
  /** The names that the pattern so far binds. */
  readonly #bound = new Set<string>();
  #rowNode: Variable | undefined;

  constructor(construct: Construct, compiling: Compiling) {
    this.#construct = construct;
    this.#compiling = compiling;
    this.#scope = outermostScope(new Translation(compiling.text, {}, new Map()), construct);
  }

  async compile(): Promise<Rule> {
    const { at, where, values: last, groupBy, having, orderBy, offset, limit, template } = this.#construct;
    if (groupBy.length + having.length > 0) throw this.#refusal('Grouping');
    // Without a cut, the order of the solutions does not show in their triples.
    if (orderBy.length > 0 && (offset > 0 || limit < Infinity))
      throw this.#refusal('ORDER BY with LIMIT or OFFSET');
    const pattern = inTurn([await this.#group(where), ...(last ? [this.#values(last)] : [])]);
    for (const { subject, predicate, object } of template)
      for (const term of [subject, predicate, object].flatMap(variablesIn)) this.#read(term);
    const templates = new Templates(this.#scope, UNIT);
    const { refusal } = this.#scope.translation;
    if (refusal) throw this.#compiling.notes.error('UNSUPPORTED', refusal.at, refusal.problem);
    return {
      at,
      pattern,
      template: templates.quads(template),
      outputs: templates.query.outputs,
      offset,
      limit,
      inputs: [...this.#inputs.values()],
      listed: this.#listed,
      assigned: this.#assigned,
      rowNode: this.#rowNode,
    };
  }

  #refusal(what: string, at = this.#construct.at): QuadratError {
    return this.#compiling.notes.error('UNSUPPORTED', at, `${what} is not supported: ${ONLY_ROWS}`);
  }

  #use(term: Syntax.Var): Use {
    return { ...term, variable: this.#scope.names.of(term.name) };
  }

  #read(term: Syntax.Var): Variable {
    const use = this.#use(term);
    if (!this.#bound.has(use.name) && !this.#inputs.has(use.name)) this.#inputs.set(use.name, use);
    return use.variable;
  }

  #assign({ name }: Syntax.Var): Variable {
    this.#bound.add(name);
    this.#assigned.add(name);
    return this.#scope.names.of(name);
  }

  #expression(syntax: Syntax.Expression): Expression {
    return translateExpression(syntax, {
      scope: this.#scope,
      bound: NONE,
      variable: (term) => ({ kind: 'variable', variable: this.#read(term), at: term.at }),
      rowIdentity: () => {
        this.#rowNode ??= freshVariable(this.#scope);
        return reference(this.#rowNode);
      },
      group: () => {
        throw this.#refusal('EXISTS', 'at' in syntax ? syntax.at : undefined);
      },
    });
  }

  /** The filters of a group apply to all of it, wherever they stand. */
  async #group(group: Syntax.Group): Promise<Step> {
    const { expressions, notes } = this.#compiling;
    const steps: Step[] = [];
    const inScope = new Set<string>();
    for (const element of group) {
      if (element.kind === 'bind' && inScope.has(element.target.name)) {
        const { name, at } = element.target;
        throw notes.error('SYNTAX', at, `?${excerpt(name)} is already in use, so AS cannot bind it.`);
      }
      if (element.kind !== 'filter') steps.push(await this.#step(element));
      namesInScope([element], inScope);
    }
    for (const element of group)
      if (element.kind === 'filter')
        steps.push(filter(await expressions.formula(this.#expression(element.condition), true)));
    return inTurn(steps);
  }

  async #step(element: Exclude<Syntax.Element, Syntax.Filter>): Promise<Step> {
    const { expressions, onBranch } = this.#compiling;
    switch (element.kind) {
      case 'bind': {
        const formula = await expressions.formula(this.#expression(element.value));
        return bind(this.#assign(element.target), formula);
      }
      case 'group':
      case 'lateral':
        return this.#group(element.group);
      case 'optional':
        return optional(await this.#group(element.group));
      case 'union': {
        const branches: Step[] = [];
        for (const branch of element.groups) branches.push(await this.#group(branch));
        return inTurn([union(branches), watch(onBranch)]);
      }
      case 'values':
        return this.#values(element);
      case 'triples':
        return this.#splits(element.triples);
      default:
        throw this.#refusal(
          UNSUPPORTED[element.kind],
          element.kind === 'select' ? element.select.at : undefined,
        );
    }
  }

  #values({ variables, rows }: Syntax.InlineData): Step {
    const uses = variables.map((term) => this.#use(term));
    this.#listed.push(uses.filter(({ name }) => !this.#bound.has(name)));
    for (const { name } of uses) this.#bound.add(name);
    const numbers = uses.map(({ variable }) => variable);
    return inTurn([values(numbers, rows), watch(this.#compiling.onBranch)]);
  }

  /** The only triples that a map may have are `?part apf:strSplit (text pattern)`, and those that spell the list. */
  async #splits(triples: readonly Syntax.TriplePattern[]): Promise<Step> {
    const { expressions, notes, onBranch } = this.#compiling;
    const unread = new Set(triples);
    const follow = (node: Syntax.Term | undefined, link: string): Syntax.Term | undefined => {
      const found = triples.find(
        ({ subject, predicate }) =>
          subject.kind === 'blankNode' &&
          node?.kind === 'blankNode' &&
          subject.label === node.label &&
          predicate.kind === 'iri' &&
          predicate.value === rdf(link).value,
      );
      if (found) unread.delete(found);
      return found?.object;
    };
    const steps: Step[] = [];
    for (const triple of triples) {
      const { subject, predicate, object } = triple;
      if (predicate.kind !== 'iri' || !STR_SPLIT.test(predicate.value)) continue;
      unread.delete(triple);
      const tail = follow(object, 'rest');
      const args = [follow(object, 'first'), follow(tail, 'first')];
      const isOperand = (term: Syntax.Term | undefined) =>
        term?.kind === 'variable' || term?.kind === 'string';
      if (subject.kind !== 'variable' || follow(tail, 'rest')?.kind !== 'iri' || !args.every(isOperand))
        throw notes.error(
          'SYNTAX',
          'at' in subject ? subject.at : this.#construct.at,
          'Write ?part apf:strSplit (?text "pattern").',
        );
      const [text, pattern] = args.map((term) => this.#expression(term as Syntax.Expression));
      const marked = { ...call('replace', call('str', text), pattern, constant(SPLIT_MARK)), at: subject.at };
      steps.push(split(this.#assign(subject), await expressions.formula(marked)), watch(onBranch));
    }
    for (const { subject, predicate } of unread) {
      const named = predicate.kind === 'iri' ? ` with <${excerpt(predicate.value)}>` : '';
      throw this.#refusal(`A triple pattern${named}`, 'at' in subject ? subject.at : undefined);
    }
    return inTurn(steps);
  }
}

export function compileRule(construct: Construct, compiling: Compiling): Promise<Rule> {
  return new RuleCompiler(construct, compiling).compile();
}
