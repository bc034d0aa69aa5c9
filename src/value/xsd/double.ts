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

/** The double that prints as the fewest digits that still mean this float. */
export function shortestFloat(float: number): number {
  for (let digits = 1; digits < 9 && Number.isFinite(float) && float !== 0; digits++) {
    const short = Number(float.toPrecision(digits));
    if (Math.fround(short) === float) return short;
  }
  return Number.isFinite(float) && float !== 0 ? Number(float.toPrecision(9)) : float;
}
