/** The values of numbers, read without the store's own arithmetic. */
import { toTerm, type Value } from '../../../src/index.ts';
import { XSD } from '../../../src/value/xsd/datatypes.ts';

const INTEGER_TYPE = /^(\w*[iI]nteger|(unsigned)?(long|int|short|byte))$/i;

function exactAmount(text: string): string | undefined {
  const parts = /^([+-]?)(?=\.?\d)0*(\d*)(?:\.(\d*?)0*)?$/.exec(text);
  if (!parts) return undefined;
  const digits = (parts[2] || '0') + (parts[3] ? `.${parts[3]}` : '');
  return parts[1] === '-' && digits !== '0' ? `-${digits}` : digits;
}

function floatingAmount(text: string, round: (amount: number) => number): string | undefined {
  if (!/^([+-]?((\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|INF)|NaN)$/.test(text)) return undefined;
  const amount = round(Number(text.replace('INF', 'Infinity')));
  return Object.is(amount, -0) ? '-0' : String(amount);
}

/** The datatype of a well-formed number, and one spelling for all the spellings of its value. */
export function numberOf(value: Value): { datatype: string; amount: string } | undefined {
  const term = toTerm(value);
  if (term.termType !== 'Literal' || !term.datatype.value.startsWith(XSD)) return undefined;
  const datatype = term.datatype.value.slice(XSD.length);
  let amount: string | undefined;
  if (datatype === 'double') amount = floatingAmount(term.value, Number);
  else if (datatype === 'float') amount = floatingAmount(term.value, Math.fround);
  else if (datatype === 'decimal' || (INTEGER_TYPE.test(datatype) && !term.value.includes('.')))
    amount = exactAmount(term.value);
  return amount === undefined ? undefined : { datatype, amount };
}
