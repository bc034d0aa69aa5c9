/** Lets `-black` through as a word of a search, where commander would take it for short options. */
import type { Command, ParseOptionsResult } from 'commander';

function refuseLikelyOption(command: Command, word: string): void {
  const isLong = word === '-help' || command.options.some(({ long }) => long === `-${word.split('=')[0]}`);
  if (!isLong && !/^-[a-z]$/i.test(word)) return;
  const option = isLong ? `For the option, write -${word}` : 'There is no such option';
  command.error(
    `error: ${word} could be an option or a word to rule out. ${option}. For the word, end the options with --, as in: tea -- ${word}`,
  );
}

/** Commander gives as unknown all that follows the first word with a minus, less the options that it knows. */
function withExclusions(command: Command, { operands, unknown }: ParseOptionsResult): ParseOptionsResult {
  const end = unknown.includes('--') ? unknown.indexOf('--') : unknown.length;
  const [doubtful, certain] = [unknown.slice(0, end), unknown.slice(end + 1)];
  const options = doubtful.filter((word) => word.startsWith('--') || word === '-h');
  if (options.length > 0) return { operands, unknown: options };
  for (const word of doubtful) refuseLikelyOption(command, word);
  return { operands: [...operands, ...doubtful, ...certain], unknown: [] };
}

/** The command must have no short options. */
export function allowExclusions(program: Command, command: Command): void {
  const [parseOuter, parseOwn] = [program, command].map((each) => each.parseOptions.bind(each));
  // The program would find its own -V in -Vanilla.
  program.parseOptions = (words) =>
    words[0] === command.name() ? { operands: [words[0]], unknown: words.slice(1) } : parseOuter(words);
  command.parseOptions = (words) => withExclusions(command, parseOwn(words));
}
