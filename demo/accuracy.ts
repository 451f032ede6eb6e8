// The accuracy view: the error in each of the nine entries, for each method.
import { measureAccuracy } from '../bench/accuracy.js';
import { FAMILY_NAMES, type FamilyName } from '../bench/families.js';
import { withRig } from '../bench/rig.js';
import { byId, compact, create } from './dom.js';
import { showProblem } from './problem.js';

const TITLES = { bare: 'Bare scheme', guarded: 'Guarded (the default)', direct: 'Direct product' };

const FAMILIES: Record<FamilyName, string> = {
  uniform: 'Random entries',
  rotation: 'Rotations',
  'affine-screen': '2D transforms, in pixels',
  'affine-screen-transposed': '2D transforms, transposed',
  'affine-map': '2D transforms, at map scale',
  homography: 'Homographies',
  inertia: 'Rotation × inertia',
  covariance: 'Covariances',
  'small-strain': 'Small strains',
  'huge-times-tiny': 'Huge × tiny',
  'mixed-scales': 'Mixed scales',
};

function cell(error: number): HTMLElement {
  const className = error <= 64 ? 'fine' : error <= 2 ** 14 ? 'worse' : 'ruined';
  return create('td', { className }, error >= 1e15 && error < Infinity ? error.toExponential(0) : compact(error, 2));
}

const grid = (title: string, errors: number[]): HTMLElement =>
  create(
    'table',
    {},
    create('caption', {}, title),
    ...[0, 3, 6].map((row) => create('tr', {}, ...errors.slice(row, row + 3).map(cell))),
  );

export async function startAccuracy(device: GPUDevice): Promise<void> {
  const select = byId<HTMLSelectElement>('family');
  select.append(
    ...FAMILY_NAMES.map((value) => create('option', { value, selected: value === 'homography' }, FAMILIES[value])),
  );
  const show = async (): Promise<void> => {
    const family = select.value as FamilyName;
    const found = await withRig(device, (rig) => measureAccuracy(rig, family, 4096, 1));
    if (select.value !== family) return;
    byId('grids').replaceChildren(
      ...Object.entries(TITLES).map(([name, title]) => grid(title, found[name as keyof typeof TITLES].entries)),
    );
    byId('accuracy-status').textContent =
      `${FAMILIES[family]}: the guard kept the scheme’s result for ${Math.round(100 * found.kept)}% of the pairs.`;
  };
  select.addEventListener('change', () => void show().catch(showProblem));
  await show();
}
