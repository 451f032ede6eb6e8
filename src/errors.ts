/** What went wrong, in a form that a program can switch on. */
export type ErrorCode =
  | 'no-webgpu'
  | 'no-adapter'
  | 'device-lost'
  | 'out-of-memory'
  | 'destroyed'
  | 'length'
  | 'type'
  | 'shape'
  | 'option'
  | 'usage'
  | 'range'
  | 'overlap'
  | 'limit'
  | 'context'
  | 'scheme'
  | 'gpu';

/**
 * The one error class of this package. Its message names the value, the limit and the remedy.
 * @example
 * try { await createContext(); } catch (e) { if (e instanceof Rank23Error && e.code === 'no-adapter') useCpu(); }
 */
export class Rank23Error extends Error {
  override readonly name: string = 'Rank23Error';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string) {
    super(message);
    this.code = code;
  }
}

export function fail(code: ErrorCode, message: string): never {
  throw new Rank23Error(code, message);
}
