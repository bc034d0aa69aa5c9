/** JSON as a tree that knows its lines and the spelling of its numbers. */

export type JsonObject = {
  readonly kind: 'object';
  readonly line: number;
  readonly value: Map<string, Json>;
};
export type JsonArray = { readonly kind: 'array'; readonly line: number; readonly value: Json[] };

/** The value of a number or a boolean is its text. */
export type JsonScalar = {
  readonly kind: 'string' | 'number' | 'boolean';
  readonly line: number;
  readonly value: string;
};

export type Json = JsonObject | JsonArray | JsonScalar | { readonly kind: 'null'; readonly line: number };

/** The items of an array, or else the one value. */
export function itemsOf(json: Json): readonly Json[] {
  return json.kind === 'array' ? json.value : [json];
}

/** What `JSON.parse` would have given. */
export function toPlain(json: Json): unknown {
  switch (json.kind) {
    case 'object':
      return Object.fromEntries(Array.from(json.value, ([key, member]) => [key, toPlain(member)]));
    case 'array':
      return json.value.map(toPlain);
    case 'null':
      return null;
    default:
      return json.kind === 'string' ? json.value : JSON.parse(json.value);
  }
}
