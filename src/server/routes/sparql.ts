/** `/sparql`: the SPARQL 1.1 Protocol. */
import { excerpt } from '../../errors.ts';
import { writeBoolean, writeRows } from '../../format/results/write.ts';
import {
  QuadratError,
  type QueryOptions,
  type QueryResult,
  type QueryWarning,
  type WriteOptions,
  type WriteResult,
} from '../../index.ts';
import { namesItsDataset } from '../../sparql/sparql.ts';
import { readText } from '../body.ts';
import { checkConditions, isConditional, UNTAGGED } from '../conditions.ts';
import type { Exchange, Reply } from '../exchange.ts';
import { checkGraph } from '../graph-tags.ts';
import { FORM_TYPE, negotiate, parseContentType, RESULT_OFFERS } from '../media.ts';
import { Parameters } from '../parameters.ts';
import { badRequest, Refusal } from '../refusal.ts';
import {
  forClient,
  negotiateWarned,
  WARNING_OFFERS,
  withWarningComments,
  withWarningsMember,
} from '../warnings.ts';
import { constructReply } from './construct.ts';
import { jsonReply, planReply, writeReply } from './replies.ts';
import { describeService } from './service-description.ts';

type Operation = 'query' | 'update';

/** The list that a run's warnings go to, if the client asks for them. */
type Warnings = QueryWarning[] | undefined;

const OPERATIONS_BY_TYPE = new Map<string, Operation>([
  ['application/sparql-query', 'query'],
  ['application/sparql-update', 'update'],
]);

/** The parameters that list the default and the named graphs. */
const DATASET_PARAMETERS = {
  query: ['default-graph-uri', 'named-graph-uri'],
  update: ['using-graph-uri', 'using-named-graph-uri'],
} as const;

function datasetOf(parameters: Parameters, operation: Operation): QueryOptions['dataset'] {
  const own = DATASET_PARAMETERS[operation];
  // Ignoring these would run the request on other graphs than were meant.
  for (const [at, name] of DATASET_PARAMETERS[operation === 'query' ? 'update' : 'query'].entries()) {
    if (parameters.iris(name).length > 0)
      throw badRequest(`With ${operation}, give ${own[at]}, not ${name}.`);
  }
  const [defaults, named] = own.map((name) => parameters.iris(name));
  return defaults.length + named.length > 0 ? { default: defaults, named } : undefined;
}

async function optionsOf(
  exchange: Exchange,
  parameters: Parameters,
  operation: Operation,
  warnings: Warnings,
): Promise<QueryOptions> {
  const { settings, url } = exchange;
  const limits = exchange.admitQuery(parameters);
  const reader = await exchange.reader(parameters);
  return {
    dataset: datasetOf(parameters, operation),
    unionGraph: parameters.flag('union-graph') ?? settings.unionGraph,
    base: parameters.iri('base')?.value ?? url.origin + url.pathname,
    prefixes: { ...(await reader.prefixes()), ...parameters.prefixes() },
    bindings: parameters.bindings(),
    onWarning: warnings && ((warning) => warnings.push(forClient(warning))),
    ...limits,
  };
}

/** The store's message for a text of the wrong kind names a method to call. */
function wrongKind(error: unknown, message: string): never {
  const isWrongKind = error instanceof QuadratError && error.code === 'TYPE_MISMATCH';
  throw isWrongKind ? new Refusal(400, error.code, message) : error;
}

function notAQuery(error: unknown): never {
  wrongKind(
    error,
    'The text is an update. POST it as application/sparql-update, or as the form field update.',
  );
}

function notAnUpdate(error: unknown): never {
  wrongKind(error, 'The text is a query. Send it as application/sparql-query, or as the parameter query.');
}

function warningsOf(parameters: Parameters): Warnings {
  return parameters.flag('warnings') ? [] : undefined;
}

function resultsReply(
  result: QueryResult & { form: 'select' | 'ask' },
  accept: string | undefined,
  raw: boolean | undefined,
  warnings: Warnings,
): Reply {
  const { format, contentType } = warnings
    ? negotiateWarned(accept, WARNING_OFFERS.results)
    : negotiate(accept, RESULT_OFFERS);
  const body =
    result.form === 'ask'
      ? writeBoolean(result.answer, format)
      : writeRows(result.variables, result.rows.batches(), { format, raw });
  if (!warnings) return { type: contentType, body };
  return { type: contentType, body: withWarningsMember(typeof body === 'string' ? [body] : body, warnings) };
}

async function query(exchange: Exchange, parameters: Parameters, text: string): Promise<Reply> {
  const raw = parameters.flag('raw');
  const warnings = warningsOf(parameters);
  const options = await optionsOf(exchange, parameters, 'query', warnings);
  const reader = await exchange.reader(parameters);
  if (parameters.has('explain')) {
    const plan = await planReply(reader, parameters, text, options).catch(notAQuery);
    return warnings ? { ...plan, body: withWarningComments([plan.body], warnings) } : plan;
  }
  const result = await reader.query(text, options).catch(notAQuery);
  return result.form === 'construct'
    ? constructReply(exchange, parameters, { text, options, quads: result.quads, warnings })
    : resultsReply(result, exchange.header('accept'), raw, warnings);
}

/** An update's conditions are about the dataset, as `/store` gives it. */
function runUpdate(
  exchange: Exchange,
  text: string,
  options: QueryOptions,
  note: WriteOptions,
): Promise<WriteResult> {
  if (!isConditional(exchange)) return exchange.store.update(text, { ...options, ...note });
  const { signal, timeoutMs } = options;
  return exchange.store.transaction(
    async (transaction) => {
      await checkGraph(exchange, transaction, undefined);
      return transaction.update(text, options);
    },
    { signal, timeoutMs, ...note },
  );
}

async function update(exchange: Exchange, parameters: Parameters, text: string): Promise<Reply> {
  exchange.checkWritable();
  if (parameters.has('explain')) throw badRequest('Only a query can be explained. The update was not run.');
  if (parameters.has('at'))
    throw badRequest('The past cannot be changed, so an update takes no parameter at.');
  const warnings = warningsOf(parameters);
  // A refusal must come before anything is written.
  if (warnings) negotiateWarned(exchange.header('accept'), WARNING_OFFERS.update);
  const options = await optionsOf(exchange, parameters, 'update', warnings);
  if (options.dataset && (await namesItsDataset(text, options))) {
    throw badRequest(
      'An update with USING or WITH cannot also have using-graph-uri or using-named-graph-uri.',
    );
  }
  const changes = await runUpdate(exchange, text, options, parameters.note()).catch(notAnUpdate);
  return warnings ? jsonReply({ ...changes, warnings }) : writeReply(exchange, changes);
}

/** A query, or without one the service description. */
export function getSparql(exchange: Exchange): Reply | Promise<Reply> {
  const parameters = new Parameters(exchange.url);
  if (parameters.has('update')) throw badRequest('An update must be sent with POST.');
  const text = parameters.one('query');
  if (text !== undefined) return query(exchange, parameters, text);
  if (exchange.url.search) throw badRequest('Give the parameter query, or none for the service description.');
  return describeService(exchange);
}

/** A query or an update, in a form or as the body itself. */
export async function postSparql(exchange: Exchange): Promise<Reply> {
  const parameters = new Parameters(exchange.url);
  const { type } = parseContentType(exchange.header('content-type'));
  const operation = OPERATIONS_BY_TYPE.get(type);
  if (operation) parameters.add(operation, await readText(exchange));
  else if (type === FORM_TYPE) parameters.addEncoded(await readText(exchange));
  else {
    const types = `${[...OPERATIONS_BY_TYPE.keys()].join(', ')} or ${FORM_TYPE}`;
    throw new Refusal(415, 'UNSUPPORTED', `Content-Type must be ${types}, not "${excerpt(type)}".`);
  }
  const [queryText, updateText] = [parameters.one('query'), parameters.one('update')];
  if (queryText !== undefined && updateText === undefined) {
    checkConditions(exchange, UNTAGGED);
    return query(exchange, parameters, queryText);
  }
  if (updateText !== undefined && queryText === undefined) return update(exchange, parameters, updateText);
  throw badRequest('Give either the parameter query or the parameter update.');
}
