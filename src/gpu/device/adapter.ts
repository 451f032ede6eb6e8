// Gets a device for a context that was given none, and says what kind of adapter a device is on.
import { fail } from '../../errors.js';

/** The limits that let larger batches and formulas run in one piece. */
const WANTED_LIMITS = [
  'maxBufferSize',
  'maxStorageBufferBindingSize',
  'maxStorageBuffersPerShaderStage',
  'maxComputeInvocationsPerWorkgroup',
  'maxComputeWorkgroupSizeX',
] as const;

export async function requestDevice(gpu: GPU | undefined = globalThis.navigator?.gpu): Promise<GPUDevice> {
  if (!gpu?.requestAdapter) {
    fail(
      'no-webgpu',
      'There is no WebGPU. Use a current browser on https or localhost, pass { gpu } in Node, or use multiplyCpu.',
    );
  }
  const adapter =
    (await gpu.requestAdapter({ powerPreference: 'high-performance' })) ??
    (await gpu.requestAdapter({ featureLevel: 'compatibility' } as GPURequestAdapterOptions)) ??
    fail(
      'no-adapter',
      'WebGPU found no adapter. Turn on hardware acceleration, update the graphics driver, or use multiplyCpu.',
    );
  return adapter
    .requestDevice({
      requiredFeatures: adapter.features.has('timestamp-query') ? ['timestamp-query'] : [],
      requiredLimits: Object.fromEntries(WANTED_LIMITS.map((name) => [name, adapter.limits[name]])),
    })
    .catch((error: Error) =>
      fail('no-adapter', `The adapter gave no device: ${error.message}. Pass your own as { device }.`),
    );
}

export interface AdapterSummary {
  /** Vendor, architecture, device and description, as far as the host tells them. */
  readonly name: string;
  /** It runs on the CPU. */
  readonly software: boolean;
}

export function summarizeAdapter({ adapterInfo: info }: GPUDevice): AdapterSummary {
  const name =
    [info?.vendor, info?.architecture, info?.device, info?.description].filter(Boolean).join(' ') || 'unknown';
  return { name, software: Boolean(info?.isFallbackAdapter) || /swiftshader|l(lvm|ava)pipe|basic render/i.test(name) };
}
