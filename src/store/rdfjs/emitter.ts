type Listener = (...values: never[]) => unknown;
type Event = string | symbol;

interface Entry {
  readonly listener: Listener;
  readonly isOnce: boolean;
}

/** Node's `EventEmitter`, for a browser, which has none. */
export class PortableEmitter {
  /** A list is replaced and never changed, so an event goes to those who listened when it began. */
  readonly #entries = new Map<Event, readonly Entry[]>();
  #maxListeners = 10;

  on(event: Event, listener: Listener): this {
    return this.#listen(event, { listener, isOnce: false }, 'last');
  }

  addListener(event: Event, listener: Listener): this {
    return this.on(event, listener);
  }

  once(event: Event, listener: Listener): this {
    return this.#listen(event, { listener, isOnce: true }, 'last');
  }

  prependListener(event: Event, listener: Listener): this {
    return this.#listen(event, { listener, isOnce: false }, 'first');
  }

  prependOnceListener(event: Event, listener: Listener): this {
    return this.#listen(event, { listener, isOnce: true }, 'first');
  }

  off(event: Event, listener: Listener): this {
    const latest = this.#entriesOf(event).findLast((entry) => entry.listener === listener);
    return this.#forget(event, (entry) => entry === latest);
  }

  removeListener(event: Event, listener: Listener): this {
    return this.off(event, listener);
  }

  removeAllListeners(event?: Event): this {
    for (const each of event === undefined ? this.eventNames() : [event]) this.#forget(each, () => true);
    return this;
  }

  /** As in Node, an error that no one listens for is thrown. */
  emit(event: Event, ...values: unknown[]): boolean {
    const entries = this.#entriesOf(event);
    if (event === 'error' && entries.length === 0) throw values[0];
    for (const entry of entries) {
      if (entry.isOnce) this.#forget(event, (other) => other === entry);
      Reflect.apply(entry.listener, this, values);
    }
    return entries.length > 0;
  }

  eventNames(): Event[] {
    return [...this.#entries.keys()];
  }

  listeners(event: Event): Listener[] {
    return this.#entriesOf(event).map(({ listener }) => listener);
  }

  rawListeners(event: Event): Listener[] {
    return this.listeners(event);
  }

  listenerCount(event: Event, listener?: Listener): number {
    return this.#entriesOf(event).filter((entry) => !listener || entry.listener === listener).length;
  }

  /** In Node, the number decides only when a warning is printed. None is printed here. */
  setMaxListeners(count: number): this {
    this.#maxListeners = count;
    return this;
  }

  getMaxListeners(): number {
    return this.#maxListeners;
  }

  #listen(event: Event, entry: Entry, place: 'first' | 'last'): this {
    this.emit('newListener', event, entry.listener);
    const others = this.#entriesOf(event);
    this.#entries.set(event, place === 'first' ? [entry, ...others] : [...others, entry]);
    this.listenersChanged?.(event, 'added');
    return this;
  }

  #forget(event: Event, isMeant: (entry: Entry) => boolean): this {
    const entries = this.#entriesOf(event);
    const kept = entries.filter((entry) => !isMeant(entry));
    if (kept.length > 0) this.#entries.set(event, kept);
    else this.#entries.delete(event);
    for (const { listener } of entries.filter(isMeant)) this.emit('removeListener', event, listener);
    this.listenersChanged?.(event, 'removed');
    return this;
  }

  protected listenersChanged?(event: Event, how: 'added' | 'removed'): void;

  #entriesOf(event: Event): readonly Entry[] {
    return this.#entries.get(event) ?? [];
  }
}
