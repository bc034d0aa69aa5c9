/** A physical plan as text: a line for each step, in the order in which rows flow. */
import type { Measures } from '../build/build.ts';
import type { Action, Nested, Pipeline, Side } from '../physical.ts';
import type { Variables } from '../plan.ts';
import { has, NONE } from '../variable-set.ts';
import { listed, Names } from './names.ts';

const count = (rows: number): string =>
  rows < 1e15 ? Math.ceil(rows).toLocaleString('en') : rows.toExponential(0);

const paceOf = ({ rowByRow }: Nested): string => (rowByRow ? ', one row at a time' : '');

const paceOfSide = ({ outer, seeds }: Side): string =>
  outer !== undefined ? ', anew for each outer row' : seeds !== NONE ? ', for the keys of each batch' : '';

const JOINS = { inner: 'Hash join', left: 'Hash left join', semi: 'Hash semi-join', anti: 'Hash anti-join' };

/** What a step does, and the pipelines that it runs. */
function describe(action: Action, names: Names): [string, ...Pipeline[]] {
  switch (action.kind) {
    case 'values':
      return [`Values ${names.values(action)}`];
    case 'listNodes':
    case 'checkNodes': {
      const what = action.indexes[0] === 'gspo' ? 'graphs' : 'nodes';
      return [
        `${action.kind === 'listNodes' ? 'List' : 'Keep stored'} ${what} ${names.operand(action.variable)}`,
      ];
    }
    case 'scanObjects':
      return [`Scan ordered index ${names.operand(action.variable)}`];
    case 'walkObjects':
      return [
        `Walk ordered index ${names.operand(action.variable)} until ${action.limit} rows`,
        action.steps,
      ];
    case 'lookup': {
      const ways = action.ways.map(
        ({ bound, index }) => `${bound.includes(true) ? 'Probe' : 'Scan'} ${index.toUpperCase()}`,
      );
      const isCollapsed = action.ways.some(({ span }) => span < 4);
      const how = !isCollapsed ? '' : action.isCounted ? ', counting repeats' : ', skipping repeats';
      return [`${[...new Set(ways)].join(' or ')} ${names.pattern(action.pattern)}${how}`];
    }
    case 'intersect': {
      const lists = listed(action.lists, ({ pattern }) => names.pattern(pattern), ' . ');
      return [`Intersect for ${names.operand(action.variable)} ${lists}`];
    }
    case 'search': {
      const { plan, given } = action;
      const isAmong = plan.search.limit === Infinity && has(given, plan.subject);
      return [`Search ${names.search(plan)}${isAmong ? ', among the subjects so far' : ''}`];
    }
    case 'hashJoin': {
      const { keys, loose, steps } = action.side;
      const isCross = (keys | loose) === NONE && action.mode === 'inner';
      const how = isCross
        ? 'Cross join'
        : `${JOINS[action.mode]} on ${names.list(keys | loose) || 'nothing'}`;
      return [how + paceOfSide(action.side), steps];
    }
    case 'equalityKey':
      return [`Bind ${names.operand(action.key)} to a key for what equals ${names.operand(action.from)}`];
    case 'textKey':
      return [`Bind ${names.operand(action.key)} to a hash of the text of ${names.operand(action.from)}`];
    case 'plainTerms':
      return [
        `Keep rows where ${names.operand(action.variable)} ${action.wanted ? 'equals only itself' : 'may equal other terms'}`,
      ];
    case 'combine':
      return [
        `${action.isCounted ? 'Count' : 'Drop'} repeats of ${names.list(action.keep) || 'the empty row'}`,
      ];
    case 'cluster':
      return [`Cluster by ${names.operand(action.variable)}`];
    case 'union':
      return ['Union', ...action.branches];
    case 'optional':
      return [`Optional${action.inOrder ? ', in order' : ''}`, action.steps];
    case 'lateral':
      return [`Lateral${action.inOrder ? ', in order' : paceOf(action.nested)}`, action.nested.steps];
    case 'semiJoin':
      return [
        `Keep rows ${action.wanted ? 'with' : 'without'} a match${paceOf(action.nested)}`,
        action.nested.steps,
      ];
    case 'markMatches':
      return [
        `Bind ${names.operand(action.variable)} to whether there is a match${paceOf(action.nested)}`,
        action.nested.steps,
      ];
    case 'filter':
      return [
        `Filter ${names.expression(action.condition)}${action.doubts.length > 0 ? ' where the keys leave doubt' : ''}`,
      ];
    case 'compareIds': {
      const [a, b] = action.variables.map((variable) => names.operand(variable));
      return [`Filter (${a} ${action.wanted ? '=' : '!='} ${b}) by id`];
    }
    case 'extend':
      return [`Bind ${names.operand(action.target.variable)} to ${names.expression(action.expression)}`];
    case 'copy':
      return [`Bind ${names.operand(action.to)} to ${names.operand(action.from)}`];
    case 'distinct':
      return [`Distinct ${names.list(action.variables)}`];
    case 'sort':
      return [`${action.limit < Infinity ? `Top ${action.limit}` : 'Sort'} by ${names.keys(action.keys)}`];
    case 'slice': {
      const { offset, limit } = action;
      return [
        [offset > 0 && `Skip ${offset}`, limit < Infinity && `Limit ${limit}`].filter(Boolean).join(', ') ||
          'Skip 0',
      ];
    }
    case 'group':
      return [`Group${names.grouping(action.keys, action.aggregates)}`];
    case 'closure': {
      const { min, max, from, to, hop } = action;
      const ends = `from ${names.operand(from)} to ${names.operand(to)}`;
      return [`Path of ${min} to ${max === 1 ? '1' : 'any number of'} hops ${ends}${paceOf(hop)}`, hop.steps];
    }
    case 'cycles':
      return [`Find ${names.operand(action.variable)} on cycles`];
    case 'reach':
      return [`Repeat from ${names.operand(action.start)}${paceOf(action.hop)}`, action.hop.steps];
  }
}

/** A pipeline that a step runs is indented below it. */
export function printPipeline(root: Pipeline, variables: Variables, measures?: Measures): string {
  const names = new Names(variables);
  const lines: string[] = [];

  function print(pipeline: Pipeline, firstIndent: string): void {
    const indent = ' '.repeat(firstIndent.length);
    if (pipeline.length === 0) lines.push(firstIndent ? `${firstIndent}Pass on` : 'One empty row');
    for (const [at, step] of pipeline.entries()) {
      const [text, ...branches] = describe(step.action, names);
      const measure = measures?.get(step);
      const before = measures?.get(pipeline[at - 1])?.milliseconds ?? 0;
      const actual = measure
        ? `, actual ${count(measure.rows)} in ${Math.max(measure.milliseconds - before, 0).toFixed(2)} ms`
        : '';
      lines.push(`${at === 0 ? firstIndent : indent}${text}  [rows: estimated ${count(step.rows)}${actual}]`);
      for (const branch of branches) print(branch, `${indent}  - `);
    }
  }

  print(root, '');
  return lines.join('\n');
}
