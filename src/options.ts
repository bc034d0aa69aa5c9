import { describeInput, excerpt, QuadratError } from './errors.ts';

/** Every name of an options type, so that the compiler keeps a list of them complete. */
export type OptionNames<Options> = Readonly<Record<keyof Options, true>>;

/**
 * Refuses what is not an object of known options. Ignoring `{ readonly: true }`, or the graph in
 * `clear({ graph })`, would do harm in silence.
 */
export function checkOptions<Options>(
  call: string,
  options: Options,
  known: OptionNames<NonNullable<Options>>,
): Options {
  if (options === undefined) return options;
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new QuadratError(
      'INVALID_ARGUMENT',
      `${call} takes an object of options last, not ${describeInput(options)}.`,
    );
  }
  for (const name of Object.keys(options)) {
    if (Object.hasOwn(known, name)) continue;
    const message = `${call} has no option "${excerpt(name)}". Its options are ${Object.keys(known).join(', ')}.`;
    throw new QuadratError('INVALID_ARGUMENT', message);
  }
  return options;
}
