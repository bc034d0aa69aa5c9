import { type ILookaheadStrategy, LLkLookaheadStrategy } from '@traqula/chevrotain';

type Alternation = ILookaheadStrategy['buildLookaheadForAlternation'];
type Optional = ILookaheadStrategy['buildLookaheadForOptional'];

/** A function that is built when it is first called. */
function onFirstCall<Args extends unknown[], Result>(
  build: () => (...args: Args) => Result,
): (...args: Args) => Result {
  let built: ((...args: Args) => Result) | undefined;
  return function (this: unknown, ...args: Args): Result {
    built ??= build();
    return built.apply(this, args);
  };
}

/** Works out how to choose at a fork of the grammar only when a text reaches it. Most texts reach few. */
export class LazyLookahead extends LLkLookaheadStrategy {
  override buildLookaheadForAlternation(options: Parameters<Alternation>[0]): ReturnType<Alternation> {
    return onFirstCall(() => super.buildLookaheadForAlternation(options));
  }

  override buildLookaheadForOptional(options: Parameters<Optional>[0]): ReturnType<Optional> {
    return onFirstCall(() => super.buildLookaheadForOptional(options));
  }
}
