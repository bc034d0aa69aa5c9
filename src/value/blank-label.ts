const NAME_START =
  'A-Za-z0-9_\\u00C0-\\u00D6\\u00D8-\\u00F6\\u00F8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u200C-\\u200D' +
  '\\u2070-\\u218F\\u2C00-\\u2FEF\\u3001-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFFD\\u{10000}-\\u{EFFFF}';
const STARTS_WELL = new RegExp(`^[${NAME_START}]`, 'u');
const FORBIDDEN = new RegExp(`[^\\u0300-\\u036F${NAME_START}.\\-\\u00B7\\u203F\\u2040]`, 'u');

const LETTERS = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';

/** Whether N-Quads allows this text after `_:`. */
export function isBlankLabel(label: string): boolean {
  return STARTS_WELL.test(label) && !FORBIDDEN.test(label) && !label.endsWith('.');
}

/** A random start for labels (68 bits), so that they meet none from another document, process or store. */
export function freshLabelPrefix(): string {
  const random = crypto.getRandomValues(new Uint8Array(12));
  return `${Array.from(random, (byte) => LETTERS[byte % LETTERS.length]).join('')}_`;
}

let processPrefix: string | undefined;
let labelsMade = 0;

/** A label that has never been used. */
export function freshLabel(): string {
  processPrefix ??= freshLabelPrefix();
  return processPrefix + labelsMade++;
}
