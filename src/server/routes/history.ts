/** `/history`, `/log`, `/diff`, `/tags` and `/restore`. */
import { FORMATS } from '../../format/formats.ts';
import type { CallOptions } from '../../index.ts';
import { readParameters } from '../body.ts';
import { type History, logAsJson, StoreHistory } from '../common/history.ts';
import { parseKeep } from '../common/versions.ts';
import type { Exchange, Reply } from '../exchange.ts';
import { JSON_TYPE } from '../media.ts';
import { NOTE_PARAMETERS, PATTERN_PARAMETERS, Parameters } from '../parameters.ts';
import { refuseMissing, refusingMissing } from '../refusal.ts';
import { jsonReply, writeReply } from './replies.ts';

interface Call {
  readonly history: History;
  readonly parameters: Parameters;
  readonly options: CallOptions;
}

function admit(exchange: Exchange, parameters: Parameters): Call {
  exchange.admit();
  return {
    history: new StoreHistory(exchange.store),
    parameters,
    options: { signal: exchange.request.signal },
  };
}

function admitRead(exchange: Exchange, ...names: string[]): Call {
  const parameters = new Parameters(exchange.url);
  parameters.allowOnly(names);
  return admit(exchange, parameters);
}

async function admitWrite(exchange: Exchange, ...names: string[]): Promise<Call> {
  exchange.checkWritable();
  return admit(exchange, await readParameters(exchange, names));
}

export async function retention(exchange: Exchange): Promise<Reply> {
  const { history, options } = admitRead(exchange);
  return jsonReply(await history.retention(options));
}

export async function retain(exchange: Exchange): Promise<Reply> {
  const { history, parameters, options } = await admitWrite(exchange, 'keep');
  return jsonReply(await history.retain(parseKeep(parameters.required('keep')), options));
}

export function log(exchange: Exchange): Reply {
  const { history, parameters, options } = admitRead(exchange, 'limit', ...PATTERN_PARAMETERS);
  const request = { pattern: parameters.pattern(), limit: parameters.wholeNumber('limit', 0) };
  return { type: JSON_TYPE, body: logAsJson(history.log(request, options)) };
}

export async function diff(exchange: Exchange): Promise<Reply> {
  const { history, parameters, options } = admitRead(exchange, 'from', 'to', 'stat', ...PATTERN_PARAMETERS);
  const request = {
    from: parameters.required('from'),
    to: parameters.one('to'),
    pattern: parameters.pattern(),
  };
  if (parameters.flag('stat')) return jsonReply(await history.measure(request, options).catch(refuseMissing));
  return { type: FORMATS.patch.mediaType, body: refusingMissing(history.patch(request, options)) };
}

export async function tags(exchange: Exchange): Promise<Reply> {
  const { history, options } = admitRead(exchange);
  return jsonReply(await history.tags(options));
}

export async function tag(exchange: Exchange): Promise<Reply> {
  const { history, parameters, options } = await admitWrite(exchange, 'name', 'at');
  const name = parameters.required('name');
  return jsonReply({
    name,
    version: await history.tag(name, parameters.one('at'), options).catch(refuseMissing),
  });
}

export async function untag(exchange: Exchange): Promise<Reply> {
  const { history, parameters, options } = await admitWrite(exchange, 'name');
  const name = parameters.required('name');
  await history.untag(name, options).catch(refuseMissing);
  return writeReply(exchange, { name });
}

export async function restore(exchange: Exchange): Promise<Reply> {
  const { history, parameters, options } = await admitWrite(exchange, 'to', ...NOTE_PARAMETERS);
  const restoring = history.restore(parameters.required('to'), { ...options, ...parameters.note() });
  return writeReply(exchange, await restoring.catch(refuseMissing));
}
