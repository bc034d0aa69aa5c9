import { describeInput, excerpt, QuadratError } from './errors.ts';

/** Every name of an options type, so that the compiler keeps a list of them complete. */
export type OptionNames<Options> = Readonly<Record<keyof Options, true>>;

/** Such as a signal, a promise or a map. It has no keys to refuse, and would pass for no options. */
function isOtherThing(options: object, known: object): boolean {
  const isBuiltIn = Object.prototype.toString.call(options) !== '[object Object]';
  return isBuiltIn && !Object.keys(known).some((name) => name in options);
}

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
  if (
    typeof options !== 'object' ||
    options === null ||
    Array.isArray(options) ||
    isOtherThing(options, known)
  ) {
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

/** The options of a lazy answer, with those of one reading of it on top. The signals of both stop it. */
export function withOverrides<Options extends { readonly signal?: AbortSignal | undefined }>(
  options: Options,
  overrides: Options | undefined,
): Options {
  const given = Object.entries(overrides ?? {}).filter(([, value]) => value !== undefined);
  const signals = [options.signal, overrides?.signal];
  const hasBoth = signals.every((signal) => signal instanceof AbortSignal);
  return { ...options, ...Object.fromEntries(given), ...(hasBoth && { signal: AbortSignal.any(signals) }) };
}
