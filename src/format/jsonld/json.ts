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

export const isObject = (json: Json): json is JsonObject => json.kind === 'object';

/** Whether it is `null`, or an array or object with nothing else in it. */
export function isEmpty(json: Json): boolean {
  if (json.kind === 'array') return json.value.every(isEmpty);
  return json.kind === 'null' || (json.kind === 'object' && json.value.size === 0);
}

/** Whether two values are the same but for their layout and the order of their keys. */
export function isSameJson(a: Json, b: Json | undefined): boolean {
  if (a.kind === 'null' || b === undefined || b.kind === 'null') return a.kind === b?.kind;
  if (a.kind === 'array' && b.kind === 'array')
    return a.value.length === b.value.length && a.value.every((item, at) => isSameJson(item, b.value[at]));
  if (a.kind === 'object' && b.kind === 'object')
    return (
      a.value.size === b.value.size && [...a.value].every(([key, own]) => isSameJson(own, b.value.get(key)))
    );
  return a.kind === b.kind && a.value === b.value;
}

/** The text of a value, or with a key that of a member, on one line. */
export function jsonText(json: Json, key?: string): string {
  if (key !== undefined) return `${JSON.stringify(key)}:${jsonText(json)}`;
  switch (json.kind) {
    case 'object':
      return `{${Array.from(json.value, ([name, member]) => jsonText(member, name)).join(',')}}`;
    case 'array':
      return `[${json.value.map((item) => jsonText(item)).join(',')}]`;
    case 'string':
      return JSON.stringify(json.value);
    default:
      return json.kind === 'null' ? 'null' : json.value;
  }
}
