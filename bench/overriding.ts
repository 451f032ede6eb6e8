/** `target`, with some of its members replaced. */
export const overriding = <T extends object>(target: T, members: object): T =>
  new Proxy(target, {
    get(_, key) {
      const value = Reflect.get(key in members ? members : target, key);
      return typeof value === 'function' ? value.bind(target) : value;
    },
  });
