// The commands that read one scheme and answer at once, and the list of all commands.
import { fail } from '../errors.js';
import { complex, generateFunction, generateShader, half, type FunctionOptions, type ShaderOptions } from '../index.js';
import { reduceScheme, verifyScheme, writeScheme, type ReduceOptions } from '../schemes/index.js';
import { secondsLeft } from './clock.js';
import { describe, numeric, positive, refuse, SWITCH, TEXT, type Command } from './command.js';
import { loadScheme, openOutput } from './files.js';
import { search } from './search.js';

const verify: Command = {
  flags: { json: SWITCH },
  async run(files, flags) {
    const report = verifyScheme(await loadScheme(files));
    process.stdout.write(flags.json ? `${JSON.stringify(report)}\n` : describe(report));
    return report.valid ? 0 : 1;
  },
};

const reduce: Command = {
  flags: { json: SWITCH, method: TEXT, basis: SWITCH, seconds: TEXT, out: TEXT },
  async run(files, flags) {
    const write = openOutput(flags.out as string);
    const seconds = positive('--seconds', flags.seconds, 30);
    const input = await loadScheme(files);
    const before = verifyScheme(input);
    if (!before.valid) return refuse(before, flags);
    for (const note of before.conventions) console.error(note);
    const { scheme, ...report } = reduceScheme(input, {
      ...({ method: flags.method, basis: flags.basis } as ReduceOptions),
      seconds: secondsLeft(seconds),
      onProgress: ({ side, method, additions }) =>
        console.error(`${side.toUpperCase()} after ${method}: ${additions} additions`),
    });
    const from = before.additions + (flags.basis ? 0 : before.conversions);
    const basis = report.conversions ? `, and ${report.conversions} to change the basis` : '';
    const scalings =
      before.scalings || report.scalings ? `, and from ${before.scalings} to ${report.scalings} scalings` : '';
    console.error(
      `From ${from} to ${report.additions} additions${basis}${scalings}, proven.${report.timedOut ? ' Time ran out: try more --seconds.' : ''}`,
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
  async run(files, flags) {
    const write = openOutput(flags.out as string);
    if (files.length && flags.algorithm) fail('option', 'Both a file and --algorithm are given. Give one.');
    const scheme = files.length ? await loadScheme(files) : undefined;
    if (scheme) {
      const report = verifyScheme(scheme);
      if (!report.valid) return refuse(report, flags);
      for (const note of report.conventions) console.error(note);
      if (scheme.dimensions.some((size) => size !== 3))
        fail(
          'shape',
          `The scheme is ${scheme.dimensions.join('×')}. Shaders need a 3×3×3 one. Pass this one to rank23/large as scheme.`,
        );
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

export const COMMANDS: Map<string, Command> = new Map(Object.entries({ verify, reduce, search, wgsl }));
