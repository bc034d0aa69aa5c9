/** The text of a query as a tree that knows how it may be made simpler. */
export type Text = string | readonly Text[] | { readonly text: Text; readonly simpler: readonly Text[] };

/** A text that any of the simpler ones may replace. */
export const reducible = (text: Text, ...simpler: Text[]): Text => ({ text, simpler });

export const removable = (text: Text): Text => reducible(text, '');

export function render(text: Text): string {
  if (typeof text === 'string') return text;
  return 'simpler' in text ? render(text.text) : text.map(render).filter(Boolean).join(' ');
}

/** Every text that is one step simpler, the outer steps first. */
export function* simplifications(text: Text): Generator<Text> {
  if (typeof text === 'string') return;
  if ('simpler' in text) {
    yield* text.simpler;
    for (const inner of simplifications(text.text)) yield { ...text, text: inner };
    return;
  }
  for (const [at, part] of text.entries())
    for (const inner of simplifications(part)) yield text.with(at, inner);
}
