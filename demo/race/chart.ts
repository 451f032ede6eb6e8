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
import { compact, perSecond } from '../dom.js';
import type { Mode, RaceCase } from './case.js';
import type { Heat } from './run.js';

Chart.register(CategoryScale, Legend, LinearScale, LineController, LineElement, PointElement, Tooltip);

/** Shapes tell the lanes apart where colour does not. */
const POINTS = {
  guarded: 'circle',
  bare: 'triangle',
  wgsl: 'rect',
  cpu: 'rectRot',
  floor: 'line',
  direct: 'cross',
  tiled: 'crossRot',
} as const;

const colour = (name: string): string => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

/** Draws the chart anew, in the colours of the current theme. */
export function drawChart(
  canvas: HTMLCanvasElement,
  { sizes, lanes, axis, unit }: RaceCase,
  heats: readonly Heat[],
  mode: Mode,
): Chart {
  Chart.getChart(canvas)?.destroy();
  Chart.defaults.color = colour('muted');
  Chart.defaults.borderColor = colour('line');
  Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
  return new Chart(canvas, {
    type: 'line',
    data: {
      labels: sizes.map((size) => (size < 10_000 ? size.toLocaleString('en') : compact(size, 2))),
      datasets: Object.entries(lanes).map(([key, lane], index) => ({
        label: lane.label,
        data: heats.map((heat) => heat[mode][key]),
        borderColor: colour(lane.colour),
        backgroundColor: colour(lane.colour),
        borderWidth: index === 0 ? 3 : 2,
        borderDash: lane.yardstick ? [5, 5] : [],
        pointStyle: POINTS[lane.colour],
        pointRadius: 4,
      })),
    },
    options: {
      animation: false,
      maintainAspectRatio: false,
      interaction: { mode: 'index', intersect: false },
      scales: {
        x: { title: { display: true, text: axis }, grid: { display: false } },
        y: {
          beginAtZero: true,
          title: { display: true, text: perSecond(unit) },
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
