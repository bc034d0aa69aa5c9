/**
 * Results that are at hand unless a page has to be read. A small query takes dozens of such steps, and a
 * promise for each would cost more than the steps do. A fault may be thrown as well as rejected with.
 */
export type Soon<T> = T | Promise<T>;

/** `then`, at once if the result is at hand. */
export function after<T, U>(soon: Soon<T>, next: (result: T) => Soon<U>): Soon<U> {
  return soon instanceof Promise ? soon.then(next) : next(soon);
}

/** Takes one step after another, until there is no more to do. */
export function until(isDone: () => boolean, step: () => Soon<void>): Soon<void> {
  while (!isDone()) {
    const waiting = step();
    if (waiting) return waiting.then(() => until(isDone, step));
  }
}
