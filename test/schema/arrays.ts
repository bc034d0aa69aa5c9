/** Conditions, orders and selections on plain arrays, as the manual has them. It shares no code with the library. */
import fc from 'fast-check';

export interface Row {
  id: string;
  name: string;
  score: number;
  age?: number;
  rank: number;
  seen?: Date;
  open: boolean;
  tags: string[];
  steps: number[];
  /** By tag. The entity shows one, as `label`. */
  labels: Record<string, string>;
  peer?: string;
  friends: string[];
  home?: { zip: string };
}

type Plain = Record<string, unknown>;

const TEXTS = ['', 'a', 'A', 'ab', 'Ab', 'b', 'ba', 'a.*', '" }', 'é', 'É', '\uffff', '😀', 'a😀'];
export const IDS = Array.from({ length: 48 }, (_, at) => `urn:n:${at}`);

const text = fc.constantFrom(...TEXTS);
const small = fc.integer({ min: -2, max: 4 });
const wide = fc.integer({ min: -30, max: 30 });
const time = wide.map((day) => new Date(day * 86_400_001));
const id = fc.constantFrom(...IDS);

export const anyRow: fc.Arbitrary<Row> = fc.record(
  {
    id,
    name: text,
    score: wide,
    age: small,
    rank: fc.oneof(fc.constant(1), wide),
    seen: time,
    open: fc.boolean(),
    tags: fc.uniqueArray(text, { maxLength: 3 }),
    steps: fc.array(small, { maxLength: 3 }),
    labels: fc.dictionary(fc.constantFrom('', 'de', 'en', 'en-gb', 'fr'), text, {
      maxKeys: 3,
      noNullPrototype: true,
    }),
    peer: id,
    friends: fc.uniqueArray(id, { maxLength: 3 }),
    home: fc.record({ zip: text }),
  },
  { requiredKeys: ['id', 'name', 'score', 'rank', 'open', 'tags', 'steps', 'labels', 'friends'] },
);

const some = (tests: Record<string, fc.Arbitrary<unknown>>): fc.Arbitrary<Plain> =>
  fc
    .subarray(Object.entries(tests), { minLength: 1, maxLength: Math.min(2, Object.keys(tests).length) })
    .chain((chosen) => fc.record(Object.fromEntries(chosen)));

const equality = (value: fc.Arbitrary<unknown>) => ({
  eq: value,
  ne: value,
  in: fc.array(value, { maxLength: 4 }),
});
const ordered = (value: fc.Arbitrary<unknown>) =>
  fc.oneof(value, some({ ...equality(value), lt: value, lte: value, gt: value, gte: value }));
const parts = { contains: text, startsWith: text, endsWith: text };
const textual = fc.oneof(
  ordered(text),
  some(parts),
  some({ ...parts, ...equality(text) }).map((tests) => ({ ...tests, ignoreCase: true })),
);
const orExists = (condition: fc.Arbitrary<unknown>) =>
  fc.oneof({ arbitrary: condition, weight: 4 }, fc.record({ exists: fc.boolean() }));
const many = (condition: fc.Arbitrary<unknown>) =>
  orExists(fc.oneof(condition, some({ some: condition, every: condition, none: condition })));

export function anyWhere(depth = 2): fc.Arbitrary<Plain> {
  const own = {
    id: fc.oneof(id, some(equality(id))),
    name: textual,
    score: ordered(wide),
    age: orExists(ordered(small)),
    rank: orExists(ordered(small)),
    seen: orExists(ordered(time)),
    open: fc.oneof(fc.boolean(), some(equality(fc.boolean()))),
    label: orExists(textual),
    tags: many(textual),
    steps: many(ordered(small)),
    home: orExists(fc.record({ zip: textual })),
  };
  if (depth === 0) return some(own);
  const inner = anyWhere(depth - 1);
  const [link, list] = [fc.oneof(id, inner), fc.array(inner, { maxLength: 3 })];
  const nested = { peer: orExists(link), friends: many(link), fans: many(link) };
  return fc.oneof(
    some(own),
    some({ ...own, ...nested }),
    some({ OR: list, AND: list, NOT: fc.oneof(inner, list) }),
  );
}

export type Order = [name: string, direction: 'asc' | 'desc'][];

export const anyOrder: fc.Arbitrary<Order> = fc.array(
  fc.tuple(
    fc.constantFrom('id', 'name', 'score', 'age', 'rank', 'seen', 'open', 'label', 'peer'),
    fc.constantFrom('asc', 'desc'),
  ),
  { maxLength: 3 },
);

export function anySelection(depth = 2): fc.Arbitrary<Plain> {
  const names = ['name', 'score', 'age', 'rank', 'seen', 'open', 'label', 'tags', 'steps', 'home'];
  const link = depth > 0 ? fc.oneof(fc.boolean(), anySelection(depth - 1)) : fc.boolean();
  const fields = Object.fromEntries(names.map((name) => [name, fc.boolean()]));
  return fc.record({ ...fields, peer: link, friends: link, fans: link }, { requiredKeys: [] });
}

function compare(a: unknown, b: unknown): number {
  if (a === undefined || b === undefined) return Number(b === undefined) - Number(a === undefined);
  return typeof a === 'string'
    ? Buffer.compare(Buffer.from(a), Buffer.from(b as string))
    : Number(a) - Number(b);
}

function passes(value: unknown, condition: unknown): boolean {
  if (typeof condition !== 'object' || condition instanceof Date) return compare(value, condition) === 0;
  const { ignoreCase, ...tests } = condition as Plain;
  const cased = (each: unknown) => (ignoreCase ? String(each).toLowerCase() : each) as string;
  const order = (operand: unknown) => compare(cased(value), cased(operand));
  const holds: Record<string, (operand: never) => boolean> = {
    eq: (operand) => order(operand) === 0,
    ne: (operand) => order(operand) !== 0,
    in: (operands: unknown[]) => operands.some((operand) => order(operand) === 0),
    lt: (operand) => order(operand) < 0,
    lte: (operand) => order(operand) <= 0,
    gt: (operand) => order(operand) > 0,
    gte: (operand) => order(operand) >= 0,
    contains: (operand) => cased(value).includes(cased(operand)),
    startsWith: (operand) => cased(value).startsWith(cased(operand)),
    endsWith: (operand) => cased(value).endsWith(cased(operand)),
  };
  return Object.entries(tests).every(([test, operand]) => holds[test](operand as never));
}

const LINKS = ['peer', 'friends', 'fans'];
const MANY = ['tags', 'steps', 'friends', 'fans'];

/** For the languages `['en']`. */
export class Arrays {
  readonly rows = new Map<string, Row>();

  /** A node that is only linked to has its id, its inverse links and its defaults. */
  itemsOf(id: string, name: string): unknown[] {
    if (name === 'id') return [id];
    if (name === 'fans')
      return [...this.rows.values()].filter(({ friends }) => friends.includes(id)).map((row) => row.id);
    const { labels = {}, ...row }: Plain & { labels?: Row['labels'] } = {
      rank: 1,
      open: true,
      ...this.rows.get(id),
    };
    const label = ['en', 'en-gb', '', 'de', 'fr']
      .map((tag) => labels[tag])
      .find((each) => each !== undefined);
    return [(name === 'label' ? label : row[name]) ?? []].flat();
  }

  holds(id: string, where: Plain): boolean {
    return Object.entries(where).every(([name, condition]) => {
      const each = [condition].flat() as Plain[];
      if (name === 'AND') return each.every((one) => this.holds(id, one));
      if (name === 'OR') return each.some((one) => this.holds(id, one));
      if (name === 'NOT') return !each.some((one) => this.holds(id, one));
      const items = this.itemsOf(id, name);
      const test = (tests: unknown) => (item: unknown) => {
        if (name === 'home') return passes((item as Plain).zip, (tests as Plain).zip);
        return LINKS.includes(name) && typeof tests === 'object'
          ? this.holds(item as string, tests as Plain)
          : passes(item, tests);
      };
      const { exists, some: any, every, none } = condition as Plain;
      if (exists !== undefined) return exists === items.length > 0;
      if ((any ?? every ?? none) === undefined) return items.some(test(condition));
      return (
        (any === undefined || items.some(test(any))) &&
        (every === undefined || items.every(test(every))) &&
        (none === undefined || !items.some(test(none)))
      );
    });
  }

  /** What an object sorts by. */
  keyOf(id: string, order: Order): unknown[] {
    return [...order.map(([name]) => this.itemsOf(id, name)[0]), id];
  }

  compareKeys(a: unknown[], b: unknown[], order: Order): number {
    return (
      a.map((part, at) => compare(part, b[at]) * (order[at]?.[1] === 'desc' ? -1 : 1)).find(Boolean) ?? 0
    );
  }

  find(where: Plain, order: Order, after?: unknown[]): string[] {
    return [...this.rows.keys()]
      .filter(
        (id) =>
          this.holds(id, where) && (!after || this.compareKeys(this.keyOf(id, order), after, order) > 0),
      )
      .sort((a, b) => this.compareKeys(this.keyOf(a, order), this.keyOf(b, order), order));
  }

  /** At depth 0. */
  select(id: string, selection: Plain): Plain {
    const object: Plain = { id };
    for (const [name, wanted] of this.rows.has(id) ? Object.entries(selection) : []) {
      const items = this.itemsOf(id, name);
      const sorted = name === 'steps' || name === 'home' ? items : items.sort(compare);
      const values = LINKS.includes(name)
        ? sorted.map((item) => this.select(item as string, wanted === true ? {} : (wanted as Plain)))
        : sorted;
      if (wanted && (MANY.includes(name) || values.length > 0))
        object[name] = MANY.includes(name) ? values : values[0];
    }
    return object;
  }
}
