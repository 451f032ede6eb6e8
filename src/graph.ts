// Walks over graphs with no cycles, from a stack of our own, so that any depth will do.

interface Visit<T> {
  readonly item: T;
  readonly children: readonly T[];
  /** The position of the next child to look at. */
  next: number;
}

/** Calls `finish` for all that `root` reaches and that is not done, children first. An item must be done after that call. */
export function walk<T>(
  root: T,
  childrenOf: (item: T) => readonly T[],
  isDone: (item: T) => boolean,
  finish: (item: T, children: readonly T[]) => void,
): void {
  const stack: Visit<T>[] = [];
  const enter = (item: T): void => {
    if (!isDone(item)) stack.push({ item, children: childrenOf(item), next: 0 });
  };
  enter(root);
  while (stack.length) {
    const visit = stack.at(-1)!;
    if (visit.next < visit.children.length) enter(visit.children[visit.next++]);
    else finish(stack.pop()!.item, visit.children);
  }
}

/** All that `roots` reach, each once and after its children. */
export function postOrder<T>(roots: readonly T[], childrenOf: (item: T) => readonly T[]): T[] {
  const order = new Set<T>();
  for (const root of roots)
    walk(
      root,
      childrenOf,
      (item) => order.has(item),
      (item) => order.add(item),
    );
  return [...order];
}

/** A property of an item that follows from those of its children. It is worked out once for each. */
export function synthesized<T extends object, V>(
  childrenOf: (item: T) => readonly T[],
  derive: (item: T, ofChildren: V[]) => V,
): (item: T) => V {
  const known = new WeakMap<T, V>();
  const valueOf = (item: T): V => known.get(item)!;
  return (root) => {
    walk(
      root,
      childrenOf,
      (item) => known.has(item),
      (item, children) => known.set(item, derive(item, children.map(valueOf))),
    );
    return valueOf(root);
  };
}
