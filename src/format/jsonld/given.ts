/** Contexts that come from the caller. Each is read once in a load, whose documents share its pacer. */
import { describeInput, messageOf } from '../../errors.ts';
import type { Pacer } from '../../pacer.ts';
import { Fault } from '../fault.ts';
import { toPlain } from './json.ts';
import { JsonParser } from './json-parser.ts';
import { isLocalContext } from './library.ts';

const loads = new WeakMap<Pacer, Map<unknown, unknown>>();
const MAX_REMEMBERED = 256;

function once(given: unknown, pacer: Pacer, read: () => unknown): unknown {
  const known = loads.get(pacer) ?? new Map();
  loads.set(pacer, known);
  if (known.size > MAX_REMEMBERED) known.clear();
  if (!known.has(given)) known.set(given, read());
  return known.get(given);
}

/** A context that will not change: a copy, unless it is frozen. What is made of it is remembered by its identity. */
export function snapshot(context: unknown, pacer: Pacer): unknown {
  if (Object.isFrozen(context)) return context;
  return once(context, pacer, () => {
    try {
      return JSON.parse(JSON.stringify(context));
    } catch (cause) {
      throw new Fault(`A context must be JSON: ${messageOf(cause).split('\n')[0]}.`, 'SYNTAX', cause);
    }
  });
}

function parse(text: string): unknown {
  const parser = new JsonParser();
  try {
    parser.write(text);
    return toPlain(parser.end());
  } catch (error) {
    throw error instanceof Fault ? new Fault(`Line ${parser.line}: ${error.message}`) : error;
  }
}

function read(option: unknown, pacer: Pacer): unknown {
  if (option instanceof URL) return option.href;
  if (typeof option === 'string') {
    if (/^\s*[[{"]/.test(option)) return once(option, pacer, () => parse(option));
    if (/^[a-z][a-z\d+.-]+:\S+$/i.test(option)) return option;
  } else if (Array.isArray(option) || Object.prototype.toString.call(option) === '[object Object]') {
    return snapshot(option, pacer);
  }
  throw new Fault(
    `It must be an object, an array, the JSON text of one, or a URL, not ${describeInput(option)}.`,
  );
}

/** What the option `context` would be as the value of `@context`. */
export function givenContext(option: unknown, pacer: Pacer): unknown {
  const given = read(option, pacer);
  return isLocalContext(given) && '@context' in given ? given['@context'] : given;
}
