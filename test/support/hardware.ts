// A context that makes the choices for a real GPU, on whatever adapter the tests have.
import { createContext } from 'rank23';

const AMD = { vendor: 'amd', architecture: 'rdna-2', device: '', description: '', isFallbackAdapter: false };

export function asHardware({ device }, options) {
  const named = new Proxy(device, {
    get(_, key) {
      const value = key === 'adapterInfo' ? AMD : device[key];
      return typeof value === 'function' ? value.bind(device) : value;
    },
  });
  return createContext({ ...options, device: named });
}
