// Runs one case on any WebGPU host. Each device that a case opens has default limits and sits inside a
// validation error scope, and any GPU error fails the case. With no adapter, every case fails.
import { assert } from 'chai';
import { createContext, Rank23Error } from 'rank23';
import '../support/verify.js';

export const USAGE = { MAP_READ: 1, COPY_SRC: 4, COPY_DST: 8, STORAGE: 128, ALL: 128 | 4 | 8 };

/** With `variant`, every context that names neither a variant nor a profile gets it. */
export async function runCase(body, gpu, variant) {
  const devices = [];
  const uncaptured = [];
  const t = {
    gpu,
    async device({ compatibility = false, ...descriptor } = {}) {
      const adapter = await gpu.requestAdapter(compatibility ? { featureLevel: 'compatibility' } : {});
      assert.exists(adapter, 'a WebGPU adapter');
      const device = await adapter.requestDevice(descriptor);
      device.addEventListener('uncapturederror', (event) => uncaptured.push(event.error.message));
      device.pushErrorScope('validation');
      devices.push(device);
      return device;
    },
    async context(options = {}) {
      return createContext({
        ...(!options.profile && { variant }),
        ...options,
        device: options.device ?? devices[0] ?? (await t.device()),
      });
    },
  };
  try {
    await body(t);
    for (const device of devices) {
      // A lost device has no errors, by the specification. Firefox reports some all the same.
      const error = await Promise.race([device.lost.then(() => null), device.popErrorScope().catch(() => null)]);
      assert.isUndefined(error?.message, 'a validation error');
    }
    assert.deepEqual(uncaptured, []);
  } finally {
    for (const device of devices) device.destroy();
  }
}

/** `action` must throw or reject with this code, and with a message that matches. */
export async function refuses(action, code, pattern = /./) {
  let error;
  try {
    await (typeof action === 'function' ? action() : action);
  } catch (thrown) {
    error = thrown;
  }
  assert.instanceOf(error, Rank23Error, `expected a '${code}' error, got ${error?.stack}`);
  assert.equal(error.code, code, error.message);
  assert.match(error.message, pattern);
}

/** Equal value by value, where NaN equals NaN. */
export function same(found, expected, what = 'values') {
  assert.equal(found.length, expected.length, `${what}: length`);
  for (let k = 0; k < found.length; k++) {
    if (found[k] !== expected[k] && !Object.is(found[k], expected[k]))
      assert.fail(`${what}[${k}] is ${found[k]}, not ${expected[k]}`);
  }
}

export function bufferOf(device, data, usage = USAGE.ALL) {
  const buffer = device.createBuffer({ size: data.byteLength, usage });
  device.queue.writeBuffer(buffer, 0, data);
  return buffer;
}

/** Reads a buffer without the library. */
export async function bytesOf(device, buffer) {
  const staging = device.createBuffer({ size: buffer.size, usage: USAGE.MAP_READ | USAGE.COPY_DST });
  const encoder = device.createCommandEncoder();
  encoder.copyBufferToBuffer(buffer, 0, staging, 0, buffer.size);
  device.queue.submit([encoder.finish()]);
  await staging.mapAsync(USAGE.MAP_READ);
  const bytes = staging.getMappedRange().slice(0);
  staging.destroy();
  return bytes;
}

export const floatsOf = async (device, buffer) => new Float32Array(await bytesOf(device, buffer));

export async function compute(ctx, work, out, options) {
  const job = await ctx.prepare(work, out, options);
  job.run();
  const result = await out.read();
  job.destroy();
  return result;
}

/** Calls `after(result, args)` after each call of a method of one object. */
export function watch(object, method, after) {
  const original = object[method].bind(object);
  const value = (...args) => {
    const result = original(...args);
    after(result, args);
    return result;
  };
  Object.defineProperty(object, method, { value, configurable: true });
}

/** Counts what a device is asked to create and to wait for. The real calls still happen. */
export function meter(device) {
  const seen = {
    buffers: 0,
    pipelines: 0,
    groups: 0,
    waits: 0,
    dispatches: 0,
    submits: 0,
    live: new Set(),
    peakBytes: 0,
  };
  watch(device, 'createBuffer', (buffer) => {
    seen.buffers++;
    seen.live.add(buffer);
    seen.peakBytes = Math.max(
      seen.peakBytes,
      [...seen.live].reduce((total, { size }) => total + size, 0),
    );
    watch(buffer, 'destroy', () => seen.live.delete(buffer));
    watch(buffer, 'mapAsync', () => seen.waits++);
  });
  watch(device, 'createCommandEncoder', (encoder) =>
    watch(encoder, 'beginComputePass', (pass) => watch(pass, 'dispatchWorkgroups', () => seen.dispatches++)),
  );
  watch(device, 'createComputePipeline', () => seen.pipelines++);
  watch(device, 'createComputePipelineAsync', () => seen.pipelines++);
  watch(device, 'createBindGroup', () => seen.groups++);
  watch(device, 'popErrorScope', () => seen.waits++);
  return seen;
}
