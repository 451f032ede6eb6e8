// The shader view. It needs no GPU.
import Prism from 'prismjs';
import 'prismjs/components/prism-wgsl.js';
import { complex, generateShader, half, type MatrixLayout } from 'rank23';
import { METHODS, type MethodName } from '../bench/rig.js';
import { byId } from './dom.js';

const TYPES = { f32: 'f32', i32: 'i32', u32: 'u32', half, complex } as const;

export function startShaderView(): void {
  const [layout, type, algorithm] = ['layout', 'type', 'algorithm'].map(byId<HTMLSelectElement>);
  const [view, copy] = [byId('code'), byId('copy')];
  const show = (): void => {
    const code = generateShader({
      ...METHODS[algorithm.value as MethodName],
      layout: layout.value as MatrixLayout,
      type: TYPES[type.value as keyof typeof TYPES],
    });
    view.innerHTML = Prism.highlight(code, Prism.languages.wgsl, 'wgsl');
    // The generator counts the operations, and puts them at the head of its text.
    const [scheme, check] = code.match(/\d+ multiplications, \d+ additions/g)!;
    byId('counts').textContent = check ? `${scheme}, checked against the direct product’s ${check}` : scheme;
    copy.textContent = 'Copy';
  };
  for (const select of [layout, type, algorithm]) select.addEventListener('change', show);
  copy.addEventListener('click', async () => {
    try {
      await navigator.clipboard.writeText(view.textContent);
      copy.textContent = 'Copied';
    } catch {
      getSelection()?.selectAllChildren(view);
      copy.textContent = 'Selected: copy it by hand';
    }
  });
  show();
}
