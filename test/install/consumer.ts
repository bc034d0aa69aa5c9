// A user's program. main.ts compiles and runs it beside the installed package.
import { open, type Quad, QuadratError, quad } from 'quadrat';
import { namespace, schema, xsd } from 'quadrat/vocab';

export const plot = namespace('urn:plot:')('1');

const store = await open('./data');
await store.add(quad(plot, schema.image, Uint8Array.of(0x89, 0x50, 0x00, 0xff)));
// Turtle needs a dependency that loads only on first use.
await store.load('<urn:plot:1> <https://schema.org/name> "Upper meadow" .', { format: 'turtle' });
const images: Quad[] = await store.match({ predicate: schema.image }).toArray();
const refusal: unknown = await store.load('not N-Quads').catch((error: unknown) => error);
await store.close();

const bytes = images.map(({ object }) => (object.kind === 'bytes' ? object.value.join(' ') : object.kind));
console.log(JSON.stringify({ bytes, code: refusal instanceof QuadratError && refusal.code }));

/** Never called. These lines would compile if the types had decayed to `any`. */
export function mistakes(): void {
  // @ts-expect-error The name is base64Binary.
  xsd.base64binary;
  // @ts-expect-error A pattern has no such part.
  store.match({ verb: plot });
}
