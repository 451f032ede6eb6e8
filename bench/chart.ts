// The chart of the report, drawn in a page from the timings that the race against peers saved.
import { Chart } from 'chart.js/auto';
import type { Timing } from './measure.js';
import { keepBest } from './product.js';

const COLOURS = {
  rank23: '#0b8578',
  'jax-js': '#3d62d0',
  'onnxruntime-web': '#8a4fc4',
  'TF.js': '#cf4430',
  multiplyCpu: '#b87a00',
  'gl-matrix': '#7b8190',
};
const PANELS = { arrays: 'Arrays in and out', resident: 'Resident' };
const [WIDTH, HEIGHT] = [800, 700];

function drawPanel(timings: Record<string, Timing[]>, mode: string, title: string): HTMLCanvasElement {
  const canvas = Object.assign(document.createElement('canvas'), { width: WIDTH, height: HEIGHT });
  const powers = Object.keys(timings);
  const datasets = Object.entries(COLOURS).map(([label, colour]) => ({
    label,
    data: powers.map((power) => (1000 * 2 ** Number(power)) / keepBest(timings[power])[`${label} ${mode}`]?.ms),
    borderColor: colour,
    backgroundColor: colour,
    borderWidth: label === 'rank23' ? 6 : 3,
  }));
  const ticks = {
    callback: (value: string | number) =>
      Number.isInteger(Math.log10(Number(value))) ? value.toLocaleString('en', { notation: 'compact' }) : null,
  };
  return new Chart(canvas, {
    type: 'line',
    data: { labels: powers.map((power) => `2^${power}`), datasets: datasets.filter(({ data }) => data.some(Boolean)) },
    options: {
      responsive: false,
      animation: false,
      devicePixelRatio: 1,
      layout: { padding: 20 },
      scales: {
        x: { title: { display: true, text: 'Pairs' } },
        y: { type: 'logarithmic', ticks, title: { display: true, text: 'Products per second' } },
      },
      plugins: {
        title: { display: true, text: title },
        legend: { position: 'bottom', labels: { boxWidth: 14, boxHeight: 14, padding: 16 } },
      },
    },
  }).canvas;
}

/** A PNG, in base64. */
export function draw(timings: Record<string, Timing[]>, software: boolean): string {
  Chart.defaults.font.size = 20;
  const sheet = Object.assign(document.createElement('canvas'), { width: 2 * WIDTH, height: HEIGHT });
  const pen = sheet.getContext('2d')!;
  pen.fillStyle = '#fff';
  pen.fillRect(0, 0, sheet.width, sheet.height);
  Object.entries(PANELS).forEach(([mode, title], k) =>
    pen.drawImage(drawPanel(timings, mode, software ? `${title} (software adapter)` : title), k * WIDTH, 0),
  );
  return sheet.toDataURL().split(',')[1];
}
