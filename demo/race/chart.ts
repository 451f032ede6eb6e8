import {
  CategoryScale,
  Chart,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
  Tooltip,
} from 'chart.js';
import { compact } from '../dom.js';
import { COUNTS, LANES, type Heat, type Lane, type Mode } from './run.js';

Chart.register(CategoryScale, Legend, LinearScale, LineController, LineElement, PointElement, Tooltip);

/** Shapes tell the lanes apart where colour does not. */
const POINTS = { guarded: 'circle', bare: 'triangle', wgsl: 'rect', cpu: 'rectRot', floor: 'line' } as const;

const colour = (name: string): string => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

/** Draws the chart anew, in the colours of the current theme. */
export function drawChart(canvas: HTMLCanvasElement, heats: readonly Heat[], mode: Mode): Chart {
  Chart.getChart(canvas)?.destroy();
  Chart.defaults.color = colour('muted');
  Chart.defaults.borderColor = colour('line');
  Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
  return new Chart(canvas, {
    type: 'line',
    data: {
      labels: COUNTS.map((count) => compact(count, 2)),
      datasets: (Object.keys(LANES) as Lane[]).map((lane) => ({
        label: LANES[lane],
        data: heats.map((heat) => heat[mode][lane]),
        borderColor: colour(lane),
        backgroundColor: colour(lane),
        borderWidth: lane === 'guarded' ? 3 : 2,
        borderDash: lane === 'floor' ? [5, 5] : [],
        pointStyle: POINTS[lane],
        pointRadius: 4,
      })),
    },
    options: {
      animation: false,
      maintainAspectRatio: false,
      interaction: { mode: 'index', intersect: false },
      scales: {
        x: { title: { display: true, text: 'Pairs in the batch' }, grid: { display: false } },
        y: {
          beginAtZero: true,
          title: { display: true, text: 'Products per second' },
          ticks: { display: heats.length > 0, maxTicksLimit: 6, callback: (value) => compact(Number(value)) },
        },
      },
      plugins: {
        legend: { labels: { usePointStyle: true, boxHeight: 7, padding: 16 } },
        tooltip: { callbacks: { label: ({ dataset, raw }) => `${dataset.label}: ${compact(raw as number)}` } },
      },
    },
  });
}
