// What each target must hold after a program has run.
//
// A target is { name, shape, type, lengths, cells }. It has a cell for each element, which lists the acceptable
// contents: usually one, and more where the semantics leave a choice. A content is an array of entries, in the order of
// the layout.
import { exact } from './bounded.js';
import { AMBIGUOUS, Interpreter } from './interpret.js';
import { FINE, INVALID, isFine, isNotOk, MISSING, NO, OK, status, YES } from './status.js';
import { arithmeticOf, ENTRIES, inLayoutOrder, range } from './values.js';

export const FILLER = 9;
const INVALID_ENTRY = { f32: exact(NaN), i32: -(2 ** 31), u32: 2 ** 32 - 1 };

/** The variable that holds the target of an output. */
export const targetName = (output, position) => (output.into ? `x${output.into.id}` : `out${position}`);

const filled = ({ value }, entry) => range(ENTRIES[value.shape]).map(() => entry);

function initialCells(output) {
  const { constant } = arithmeticOf(output.type);
  const elements =
    output.into?.node.elements ?? range(output.length + 2 * output.margin).map(() => filled(output, FILLER));
  return elements.map((entries) => [
    inLayoutOrder(
      output.value.shape,
      entries.map((entry) => constant(entry)),
    ),
  ]);
}

/** The value and the index of each element that an output computes. */
function evaluateOutput(output, interpreter) {
  const evaluate = (fact, i, type) => {
    try {
      return interpreter.elementOf(fact, i, type);
    } catch (thrown) {
      if (thrown !== AMBIGUOUS) throw thrown;
      return { entries: filled({ value: fact }, arithmeticOf(type).unknown), status: status(OK, MISSING) };
    }
  };
  const count = Math.min(
    interpreter.activeCount(output, output.count, output.reads),
    output.live?.node.elements[0][0] ?? Infinity,
  );
  return range(count).map((i) => ({
    ...evaluate(output.value, i, output.type),
    index: output.index ? evaluate(output.index, i, output.indexType) : { entries: [i], status: FINE },
  }));
}

/** What may be stored for an element that is written. */
function contentsOf(output, { entries, status: given }, isJob) {
  const mayBeInvalid = given.overrun !== NO || (given.most >= INVALID && (!isJob || given.least <= INVALID));
  return [
    ...(isNotOk(given) ? [] : [inLayoutOrder(output.value.shape, entries)]),
    ...(mayBeInvalid ? [filled(output, INVALID_ENTRY[output.type])] : []),
  ];
}

/**
 * Whether a job must, and whether it may, leave element i of an output as it was because some output is missing there.
 */
function skipping(output, i, computed, interpreter) {
  const liveCounts = ({ reads, live }) =>
    String(
      [...new Set([live, ...reads.flatMap((fact) => interpreter.liveCounters(fact))])]
        .flatMap((fact) => fact?.id ?? [])
        .toSorted(),
    );
  const isOverrun = computed.get(output)[i].status.overrun;
  let [must, may] = [false, false];
  for (const [other, elements] of computed) {
    if (other.count !== output.count || !elements[i]) continue;
    const { status: given, index } = elements[i];
    // Being overrun wins over being missing within one output. Between two outputs, the semantics allow either.
    if (other === output && isOverrun === YES) continue;
    must ||=
      given.least === MISSING && given.overrun === NO && isOverrun === NO && liveCounts(other) === liveCounts(output);
    may ||= given.most === MISSING || index.status.most === MISSING;
  }
  return { must, may };
}

/** Gives the targets of a checked program, and the rarer cases that the interpreter met. */
export function expectedResults(checked) {
  const interpreter = new Interpreter(checked);
  const isJob = checked.program.runner === 'jobs';
  const computed = new Map(checked.outputs.map((output) => [output, evaluateOutput(output, interpreter)]));
  const targets = new Map();
  const writes = checked.outputs.flatMap((output, position) => {
    const name = targetName(output, position);
    const { type, lengths, margin } = output;
    if (!targets.has(name)) {
      const wholeLengths = lengths.map((each) => each + 2 * margin);
      targets.set(name, { name, shape: output.value.shape, type, lengths: wholeLengths, cells: initialCells(output) });
    }
    const { cells } = targets.get(name);
    return computed.get(output).map((element, i) => ({ output, cells, element, i }));
  });
  // Scatters to one target write element by element, and within an element in the order of the outputs.
  for (const { output, cells, element, i } of writes.toSorted((x, y) => x.i - y.i)) {
    const { length, margin } = output;
    const skip = isJob ? skipping(output, i, computed, interpreter) : {};
    if (skip.must) interpreter.events.add('element left as it was');
    if (skip.must || isNotOk(element.index.status)) continue;
    const [at] = element.index.entries;
    const isCertain = !skip.may && isFine(element.index.status) && !Number.isNaN(at);
    for (const target of range(length).filter((each) => each === at || Number.isNaN(at)))
      cells[margin + target] = [...contentsOf(output, element, isJob), ...(isCertain ? [] : cells[margin + target])];
  }
  return { targets: [...targets.values()], events: interpreter.events };
}
