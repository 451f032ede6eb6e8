// What the page says when it has no GPU to show.
import { Rank23Error } from 'rank23';
import { byId } from './dom.js';

const MESSAGES: Record<string, [title: string, text: string]> = {
  'no-webgpu': [
    'This browser has no WebGPU',
    'Open the page in a current Chrome, Edge, Firefox or Safari, over https or from localhost.',
  ],
  'no-adapter': [
    'WebGPU found no adapter',
    'The browser has WebGPU, but no GPU that it may use. Turn on hardware acceleration in its settings, or update the graphics driver, and reload.',
  ],
  'device-lost': [
    'The GPU device was lost',
    'The driver was reset, or the browser took the GPU away. Reload the page to start again.',
  ],
};

export function showProblem(error: unknown): void {
  if (!byId('problem').hidden) return;
  const [title, text] = (error instanceof Rank23Error && MESSAGES[error.code]) || [
    'The demo stopped',
    `${error} Reload the page to start again.`,
  ];
  byId('problem-title').textContent = title;
  byId('problem-text').textContent = text;
  byId('problem').hidden = false;
  for (const part of document.querySelectorAll<HTMLElement>('[data-needs-gpu]')) part.hidden = true;
}
