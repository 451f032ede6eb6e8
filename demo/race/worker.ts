// The CPU's lane, off the main thread. It times itself, so messages cost it nothing.
import { multiplyCpu } from 'rank23';

export type Order = { load: Float32Array[] } | { repeats: number } | { result: true };

let [a, b, out]: Float32Array[] = [];

function obey(order: Order): unknown {
  if ('result' in order) return out;
  if ('load' in order) {
    [a, b] = order.load;
    out = new Float32Array(a.length);
    return null;
  }
  const began = performance.now();
  for (let k = 0; k < order.repeats; k++) multiplyCpu(a, b, { out });
  return performance.now() - began;
}

addEventListener('message', ({ data }: MessageEvent<Order>) => postMessage(obey(data)));
