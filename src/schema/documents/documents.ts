import { describeInput } from '../../errors.ts';
import { misuse } from '../model/misfit.ts';
import { modelOf } from '../model/model.ts';
import type { AnyEntity, Input, Valid } from '../model/types.ts';
import { validate } from '../model/validate.ts';
import { JSON_FORMAT } from './json.ts';
import { OTLP_FORMAT } from './otlp.ts';
import { readObjects } from './read-objects.ts';
import { textOf } from './text.ts';
import { checkDepth, type Format } from './tree.ts';
import { writeObjects } from './write-objects.ts';
import { YAML_FORMAT } from './yaml.ts';

/** JSON, YAML, or an OpenTelemetry `AnyValue` in OTLP/JSON. */
export type DocumentFormat = 'json' | 'yaml' | 'otlp';

const FORMATS: Readonly<Record<DocumentFormat, Format>> = {
  json: JSON_FORMAT,
  yaml: YAML_FORMAT,
  otlp: OTLP_FORMAT,
};

function formatNamed(name: DocumentFormat): Format {
  if (Object.hasOwn(FORMATS, name)) return FORMATS[name];
  throw misuse(`The format must be one of ${Object.keys(FORMATS).join(', ')}, not ${describeInput(name)}.`);
}

/** An object or an array of them as a document, with their parts and loaded links. They are checked as for `save`. */
export function encode<E extends AnyEntity>(
  entity: E,
  objects: NoInfer<Input<E> | readonly Input<E>[]>,
  format: DocumentFormat,
): string {
  const [model, syntax] = [modelOf(entity, 'encode'), formatNamed(format)];
  const root = writeObjects(model, validate(model, objects));
  checkDepth(root);
  return syntax.write(root);
}

/**
 * The objects of a document that must be a list.
 *
 * @throws `TYPE_MISMATCH` if it is not.
 */
export function decode<E extends AnyEntity>(
  entity: readonly [E],
  document: string | Uint8Array,
  format: DocumentFormat,
): Valid<E>[];
/**
 * The object of a document, given as text or as bytes in UTF-8 or UTF-16. No value is rounded or dropped. A document
 * that is a list gives an array, which the type does not show.
 *
 * @throws `SYNTAX` or `LIMIT` for the text, and `TYPE_MISMATCH` or `INVALID_VALUE` for a field.
 */
export function decode<E extends AnyEntity>(
  entity: E,
  document: string | Uint8Array,
  format: DocumentFormat,
): Valid<E>;
export function decode(
  entity: AnyEntity | readonly [AnyEntity],
  document: string | Uint8Array,
  format: DocumentFormat,
): unknown {
  const wantsList = Array.isArray(entity) && entity.length === 1;
  const [model, syntax] = [modelOf(wantsList ? entity[0] : entity, 'decode'), formatNamed(format)];
  const root = syntax.read(textOf(document));
  checkDepth(root);
  return validate(model, readObjects(model, root, syntax, wantsList));
}
