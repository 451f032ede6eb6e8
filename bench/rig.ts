// One device with a context for each way of multiplying, and buffers that all of them can use.
import { createContext, type Context, type ContextOptions } from 'rank23';

export const METHODS = {
  guarded: {},
  bare: { guard: false },
  direct: { algorithm: 'direct' },
} satisfies Record<string, ContextOptions>;

export type MethodName = keyof typeof METHODS;
export const METHOD_NAMES = Object.keys(METHODS) as MethodName[];

export type Rig = Record<MethodName, Context> & {
  readonly device: GPUDevice;
  /** One more context, which is freed with the others. */
  context(options: ContextOptions): Promise<Context>;
};

/** Runs `work` with fresh contexts on `device`, and then frees all that it made with them. */
export async function withRig<T>(device: GPUDevice, work: (rig: Rig) => Promise<T>): Promise<T> {
  const contexts: Context[] = [];
  const context = async (options: ContextOptions): Promise<Context> => {
    const made = await createContext({ device, ...options });
    contexts.push(made);
    return made;
  };
  const [guarded, bare, direct] = await Promise.all(METHOD_NAMES.map((name) => context(METHODS[name])));
  try {
    return await work({ device, guarded, bare, direct, context });
  } finally {
    for (const made of contexts) made.destroy();
  }
}
