// The script of the pages for `compare` and `simulate`.

import './frames.js';
import { dot, line, plot } from '@observablehq/plot';
import type { Chart } from './data.js';
import { byId, colourOf, element, pageData } from './dom.js';

const SYMBOLS = ['circle', 'square', 'triangle', 'diamond', 'star', 'cross', 'wye'];
const MAX_COLUMNS = 16;
const MAX_DECADES = 10;
const LARGEST_WITH_PREFIX = 1e12;

const charts = pageData<Chart[]>();
const series = [...new Set(charts.flatMap(({ points }) => points.map((point) => point.series)))];

/** Powers of ten from 1 to `top` or just beyond, evenly thinned out if they are many. */
function decadesUpTo(top: number): number[] {
  const powers = Math.ceil(Math.log10(Math.max(top, 10)));
  const stride = Math.ceil(powers / MAX_DECADES);
  return Array.from({ length: Math.ceil(powers / stride) + 1 }, (_, i) =>
    Math.min(Number(`1e${i * stride}`), Number.MAX_VALUE),
  );
}

function draw({ title, xLabel, isLogarithmic, points }: Chart, width: number): Element {
  const xs = [...new Set(points.map(({ x }) => x))].sort((a, b) => a - b);
  const doubles = xs.length > 2 && xs[xs.length - 1] >= 8 * xs[0] && xs.length < 10;
  const top = Math.max(...points.map(({ y }) => y));
  const decades = decadesUpTo(top);
  return plot({
    width,
    height: Math.min(300, width * 0.72),
    marginLeft: 48,
    marginBottom: 40,
    ariaLabel: title,
    style: { fontSize: '12px', fontFamily: 'inherit' },
    x: {
      label: xLabel,
      labelAnchor: 'center',
      labelArrow: 'none',
      type: doubles ? 'log' : 'linear',
      ticks: xs.filter((_, i) => i % Math.ceil(xs.length / MAX_COLUMNS) === 0),
      tickFormat: (x: number) => `${x}`,
      inset: 12,
    },
    y: isLogarithmic
      ? {
          label: null,
          type: 'log',
          grid: true,
          domain: [1, decades[decades.length - 1]],
          ticks: decades,
          tickFormat:
            top > LARGEST_WITH_PREFIX ? (y: number) => (y === 1 ? '1' : y.toExponential(0).replace('+', '')) : '~s',
        }
      : { label: null, grid: true, zero: true, nice: true, ticks: 5 },
    color: { domain: series, range: series.map((_, i) => colourOf(i + 1)) },
    symbol: { domain: series, range: SYMBOLS },
    marks: [
      line(points, { x: 'x', y: 'y', stroke: 'series', strokeWidth: 2 }),
      dot(points, {
        x: 'x',
        y: 'y',
        fill: 'series',
        symbol: 'series',
        r: 4,
        title: (point: Chart['points'][number]) => `${point.series}, ${point.x}: ${point.label ?? point.y}`,
      }),
    ],
  });
}

byId('legend').append(
  ...series.map((name, i) => {
    const entry = element('span', 'key', name);
    entry.style.setProperty('--colour', colourOf(i + 1));
    return entry;
  }),
);

for (const chart of charts.filter(({ points }) => points.length > 0)) {
  const canvas = element('div', 'chart');
  byId('charts').append(element('section', 'panel', element('h2', '', chart.title), canvas));
  let drawnWidth = 0;
  new ResizeObserver(() => {
    if (canvas.clientWidth === drawnWidth) return;
    drawnWidth = canvas.clientWidth;
    canvas.replaceChildren(draw(chart, drawnWidth));
  }).observe(canvas);
}

for (const panel of document.querySelectorAll('details')) {
  document.querySelector(`a[href="#${panel.id}"]`)?.addEventListener('click', () => {
    panel.open = true;
  });
}
