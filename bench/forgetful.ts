// A device for timing compilation.
import { overriding } from './overriding.js';

let salt = 0;

/** The same device, but each shader gets a statement of its own, so that no cache has seen it. */
export function forgetful(device: GPUDevice): GPUDevice {
  const createShaderModule = ({ code }: GPUShaderModuleDescriptor): GPUShaderModule =>
    device.createShaderModule({ code: code.replace(/let i = .*;/, `$& var salt = i + ${++salt}u;`) });
  return overriding(device, { createShaderModule });
}
