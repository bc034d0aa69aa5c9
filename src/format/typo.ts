/** Whether a name is the word, which is in lower case, but for its case and one slip of the hand. */
export function isTypoOf(name: string, word: string): boolean {
  const written = name.toLowerCase();
  const shorter = Math.min(written.length, word.length);
  let [start, end] = [0, 0];
  while (start < shorter && written[start] === word[start]) start++;
  while (start + end < shorter && written.at(-1 - end) === word.at(-1 - end)) end++;
  const [wrong, right] = [written, word].map((text) => text.slice(start, text.length - end));
  return (wrong.length <= 1 && right.length <= 1) || (right.length === 2 && wrong === right[1] + right[0]);
}
