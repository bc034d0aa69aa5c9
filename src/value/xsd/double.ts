/** As JavaScript prints the number, but with XSD's `INF` and `-INF`, and with `-0` kept. */
export function formatDouble(number: number): string {
  if (number === Infinity) return 'INF';
  if (number === -Infinity) return '-INF';
  return Object.is(number, -0) ? '-0' : String(number);
}

/** Reads any lexical form of `xsd:double`; an ill-formed one gives `undefined`. */
export function parseDouble(text: string): number | undefined {
  if (/^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/.test(text)) return Number(text);
  if (text === 'INF' || text === '+INF') return Infinity;
  if (text === '-INF') return -Infinity;
  return text === 'NaN' ? Number.NaN : undefined;
}
