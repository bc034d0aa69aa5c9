/** The limits of one query: the server's, or the narrower ones that its request asks for. */
import { QuadratError, type QueryLimits } from '../index.ts';
import type { Settings } from './options.ts';
import type { Parameters } from './parameters.ts';
import { Refusal } from './refusal.ts';

type LimitName = 'timeoutMs' | 'memoryBytes' | 'spillBytes';

/** What a request, and whoever runs the server, call each limit. */
const NAMES: Readonly<Record<LimitName, { parameter: string; flag: string }>> = {
  timeoutMs: { parameter: 'timeout-ms', flag: '--timeout' },
  memoryBytes: { parameter: 'memory-bytes', flag: '--memory' },
  spillBytes: { parameter: 'spill-bytes', flag: '--spill' },
};

export class RequestLimits {
  readonly values: Readonly<Record<LimitName, number>> & QueryLimits;
  readonly #settings: Settings;
  readonly #start = performance.now();

  constructor(settings: Settings, parameters: Parameters) {
    const timeoutMs = parameters.wholeNumber(NAMES.timeoutMs.parameter, 1);
    const memoryBytes = parameters.wholeNumber(NAMES.memoryBytes.parameter, 1);
    // As everywhere, a limit on memory alone turns spilling off.
    const spillBytes = parameters.wholeNumber(NAMES.spillBytes.parameter, 0) ?? (memoryBytes && 0);
    this.#settings = settings;
    this.values = {
      timeoutMs: Math.min(settings.timeoutMs, timeoutMs ?? Infinity),
      memoryBytes: Math.min(settings.memoryBytes, memoryBytes ?? Infinity),
      spillBytes: Math.min(settings.spillBytes, spillBytes ?? Infinity),
    };
  }

  /** The refusal of a query that has passed one of these limits, if that is what the error says. */
  refusalFor({ code, message }: QuadratError): QuadratError | undefined {
    const { timeoutMs } = this.values;
    if (code === 'TIMEOUT' && performance.now() - this.#start >= timeoutMs) {
      const limit = `${this.#isNarrowed('timeoutMs') ? 'its' : "the server's"} limit of ${timeoutMs} ms`;
      return new Refusal(
        503,
        code,
        `The request ran past ${limit}. Narrow it, or raise ${this.#nameOf('timeoutMs')}.`,
      );
    }
    if (code !== 'LIMIT') return undefined;
    const worded = message.replace(/(?<=(?:raise|with) )(?:memoryBytes|spillBytes)(?=\.)/g, (name) =>
      this.#nameOf(name as LimitName),
    );
    return worded === message ? undefined : new QuadratError(code, worded);
  }

  #isNarrowed(name: LimitName): boolean {
    return this.values[name] < this.#settings[name];
  }

  #nameOf(name: LimitName): string {
    const { parameter, flag } = NAMES[name];
    return this.#isNarrowed(name) ? `the parameter ${parameter}` : `the server's ${flag}`;
  }
}
