// A device for timing compilation.

let salt = 0;

/** The same device, but each shader gets a statement of its own, so that no cache has seen it. */
export function forgetful(device: GPUDevice): GPUDevice {
  const createShaderModule = ({ code }: GPUShaderModuleDescriptor): GPUShaderModule =>
    device.createShaderModule({ code: code.replace(/let i = .*;/, `$& var salt = i + ${++salt}u;`) });
  return new Proxy(device, {
    get(_, name) {
      const value = name === 'createShaderModule' ? createShaderModule : Reflect.get(device, name);
      return typeof value === 'function' ? value.bind(device) : value;
    },
  });
}
