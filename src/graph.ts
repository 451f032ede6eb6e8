// Walks over graphs with no cycles, from a stack of our own, so that any depth will do.

/** All that `roots` reach, each once and after its children. */
export function postOrder<T>(roots: readonly T[], childrenOf: (item: T) => readonly T[]): T[] {
  const [order, entered] = [new Set<T>(), new Set<T>()];
  const stack = roots.toReversed();
  while (stack.length) {
    const item = stack.at(-1)!;
    if (entered.has(item)) order.add(stack.pop()!);
    else {
      entered.add(item);
      for (const child of childrenOf(item).toReversed()) if (!entered.has(child)) stack.push(child);
    }
  }
  return [...order];
}

/** A property of an item that follows from those of its children. It is worked out once for each. */
export function synthesized<T extends object, V>(
  childrenOf: (item: T) => readonly T[],
  derive: (item: T, ofChildren: V[]) => V,
): (item: T) => V {
  const known = new WeakMap<T, V>();
  return (root) => {
    for (const item of postOrder([root], (next) => (known.has(next) ? [] : childrenOf(next)))) {
      if (!known.has(item))
        known.set(
          item,
          derive(
            item,
            childrenOf(item).map((child) => known.get(child)!),
          ),
        );
    }
    return known.get(root)!;
  };
}
