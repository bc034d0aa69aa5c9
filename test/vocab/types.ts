// Compiled by vocab.test.ts, never run.
import type { IriValue } from '../../src/value/value.ts';
import { foaf, namespace, schema, xsd } from '../../vocab/index.ts';

export const known: IriValue[] = [xsd.base64Binary, schema.name, foaf.name, schema['3DModel']];
export const own: IriValue = namespace('urn:plot:')('any name');

// @ts-expect-error The name is base64Binary.
xsd.base64binary;
// @ts-expect-error The name is Person.
schema.Persn;
// @ts-expect-error A vocabulary is read-only.
foaf.name = own;
