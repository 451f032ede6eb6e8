export const HELP = `rank23: verify, reduce, find and emit matrix multiplication schemes

Usage
  rank23 verify FILE [--json]
  rank23 reduce FILE [--method vanilla|potential|exact|anneal] [options] [--out FILE] [--json]
  rank23 search [FILE] [options] [--out FILE] [--json]
  rank23 wgsl [FILE] [options] [--out FILE]

FILE is a scheme as three blocks, a line for each factor, program text, full or reduced
JSON, NumPy arrays, a Python function or notebook, Mathematica lists, Maple triads or
.exp; or three .sms or .slp files, L R P; or six, those of -ALT and of -CoB.
Its form is told from its content. - is standard input.

verify    Proves the scheme exactly, and reports its rank, additions and stability factor.
  --json              Print one JSON object.

reduce    Writes the same products with fewer additions and scalings, as program text.
          Progress goes to standard error.
  --method NAME       One method only. Default: the best of the first three, then annealed.
  --basis             Also change the bases of A, B and C. The conversions are counted apart.
  --seconds N         The time budget. Default 30.
  --json              Print one JSON object, with the text under "program".
  --out FILE          Write to a new file. An existing file is never overwritten.

search    Walks the flip graph from FILE or the direct product, and writes the scheme of
          the lowest rank and then the fewest additions. Ctrl-C writes the best so far.
  --shape MxKxN       In place of FILE. Default 3x3x3.
  --rank N            Look for no rank below N.
  --stability N       Keep only schemes with a stability factor of N or less.
  --seed N            Default 1.
  --seconds N         The time budget. Default 60, or none with --walks.
  --walks N           Stop after N walks. The result is then the same on every run.
  --workers N         Default: one for each core.
  --basis             Change the bases too, and count their conversions apart.
  --json, --out FILE  As above.

wgsl      Writes a compute shader for a 3×3 scheme. Default: the 59-addition program.
  --algorithm NAME    rank23 or direct, in place of FILE.
  --no-guard          The scheme alone. It is inaccurate on ordinary graphics matrices.
  --layout NAME       packed (default), padded, row-major or mat4.
  --type NAME         f32 (default), i32, u32, half or complex.
  --workgroup-size N  32, 64, 128 (default) or 256.
  --access NAME       direct (default) or tiled.
  --function NAME     Only a function of that name, to paste into your own shader.
  --out FILE          As above.

Exit status: 0 done, 1 the scheme is wrong, 2 the file or the command cannot be used.

Example
  rank23 reduce scheme.txt | rank23 wgsl - --layout padded
`;
