const PIECE_LENGTH = 65_536;

/** The texts of the items, joined until they add up to about 64 Ki characters, since a batch of large values is huge. */
export async function* inPieces<Item>(
  batches: AsyncIterable<readonly Item[]>,
  format: (item: Item, at: number) => string,
): AsyncGenerator<string> {
  let [text, count] = ['', 0];
  for await (const batch of batches) {
    for (const item of batch) {
      text += format(item, count++);
      if (text.length < PIECE_LENGTH) continue;
      yield text;
      text = '';
    }
  }
  if (text) yield text;
}

/** `{"NAME":[…]}`, with the JSON of each item on a line of its own. */
export async function* jsonList<Item>(
  name: string,
  batches: AsyncIterable<readonly Item[]>,
  format: (item: Item) => string,
): AsyncGenerator<string> {
  yield `{"${name}":[`;
  yield* inPieces(batches, (item, at) => (at === 0 ? '\n' : ',\n') + format(item));
  yield '\n]}\n';
}
