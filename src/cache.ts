/** A map that keeps only the entries that were used last. */
export class RecentlyUsed<V> {
  readonly #entries = new Map<string, V>();
  readonly #capacity: number;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  has(key: string): boolean {
    return this.#entries.has(key);
  }

  /** The entry for `key`, which `make` gives if there is none. */
  obtain(key: string, make: () => V): V {
    const entries = this.#entries;
    const value = entries.get(key) ?? make();
    entries.delete(key);
    entries.set(key, value);
    if (entries.size > this.#capacity) entries.delete(entries.keys().next().value!);
    return value;
  }
}

/** A function of an object, which is worked out once for each. */
export function memoized<K extends object, V>(make: (key: K) => V): (key: K) => V {
  const known = new WeakMap<K, V>();
  return (key) => known.get(key) ?? known.set(key, make(key)).get(key)!;
}
