// The three commands. Each returns its exit status.
import { fail } from '../errors.js';
import { complex, generateFunction, generateShader, half, type FunctionOptions, type ShaderOptions } from '../index.js';
import { reduceScheme, verifyScheme, writeScheme, type ReduceOptions, type Report } from '../schemes/index.js';
import { loadScheme, openOutput } from './files.js';

export type Flags = Record<string, string | boolean | undefined>;

export interface Command {
  readonly flags: Record<string, { type: 'string' | 'boolean' }>;
  run(file: string | undefined, flags: Flags): Promise<number>;
}

const TEXT = { type: 'string' } as const;
const SWITCH = { type: 'boolean' } as const;

/** A flag's number, or its text if it is none, so that the error shows what was typed. */
const numeric = (text: Flags[string]): unknown =>
  text === undefined || Number.isNaN(Number(text)) ? text : Number(text);

function describe(report: Report): string {
  const { valid, onlyModulo2, failure, dimensions, rank, additions, negations, scalings, stability } = report;
  const verdict = valid ? 'Valid' : onlyModulo2 ? 'Not valid: it holds only modulo 2' : 'Not valid';
  const extras = [negations && `negations ${negations}`, scalings && `scalings ${scalings}`].filter(Boolean);
  return `${[`${verdict}. ${dimensions.join('×')}, rank ${rank}`, `${additions} additions`, ...extras, `stability factor ${stability}`].join(', ')}.\n${failure ? `${failure}\n` : ''}`;
}

function refuse(report: Report, flags: Flags): number {
  if (flags.json) console.log(JSON.stringify(report));
  else process.stderr.write(describe(report));
  return 1;
}

const verify: Command = {
  flags: { json: SWITCH },
  async run(file, flags) {
    const report = verifyScheme(await loadScheme(file));
    process.stdout.write(flags.json ? `${JSON.stringify(report)}\n` : describe(report));
    return report.valid ? 0 : 1;
  },
};

const reduce: Command = {
  flags: { json: SWITCH, method: TEXT, seconds: TEXT, out: TEXT },
  async run(file, flags) {
    const write = openOutput(flags.out as string);
    const input = await loadScheme(file);
    const before = verifyScheme(input);
    if (!before.valid) return refuse(before, flags);
    const { scheme, ...report } = reduceScheme(input, {
      ...({ method: flags.method, seconds: numeric(flags.seconds) } as ReduceOptions),
      onProgress: ({ side, method, additions }) =>
        console.error(`${side.toUpperCase()} after ${method}: ${additions} additions`),
    });
    console.error(
      `From ${before.additions} to ${report.additions} additions, proven.${report.timedOut ? ' Time ran out: try more --seconds.' : ''}`,
    );
    const program = writeScheme(scheme);
    write(flags.json ? `${JSON.stringify({ ...report, program })}\n` : program);
    return 0;
  },
};

const wgsl: Command = {
  flags: {
    algorithm: TEXT,
    'no-guard': SWITCH,
    layout: TEXT,
    type: TEXT,
    'workgroup-size': TEXT,
    access: TEXT,
    function: TEXT,
    out: TEXT,
  },
  async run(file, flags) {
    const write = openOutput(flags.out as string);
    if (file && flags.algorithm) fail('option', 'Both a file and --algorithm are given. Give one.');
    const scheme = file === undefined ? undefined : await loadScheme(file);
    if (scheme) {
      const report = verifyScheme(scheme);
      if (!report.valid) return refuse(report, flags);
      if (scheme.dimensions.some((size) => size !== 3))
        fail('shape', `The scheme is ${scheme.dimensions.join('×')}. Shaders need a 3×3×3 one.`);
    }
    const type = flags.type === 'half' ? half : flags.type === 'complex' ? complex : flags.type;
    const common = { algorithm: scheme ?? flags.algorithm, guard: !flags['no-guard'] };
    if (flags.function === undefined) {
      const { layout, access } = flags;
      write(
        generateShader({
          ...common,
          type,
          layout,
          access,
          workgroupSize: numeric(flags['workgroup-size']),
        } as ShaderOptions),
      );
    } else {
      const unused = ['layout', 'workgroup-size', 'access'].find((flag) => flags[flag]);
      if (unused) fail('option', `--${unused} has no meaning for a function. Drop it, or drop --function.`);
      write(generateFunction({ ...common, type: flags.type, name: flags.function } as FunctionOptions));
    }
    return 0;
  },
};

export const COMMANDS: Map<string, Command> = new Map(Object.entries({ verify, reduce, wgsl }));
