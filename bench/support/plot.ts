import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, View } from 'vega';
import { compile, type TopLevelSpec } from 'vega-lite';
import { PROJECT_ROOT } from '../../corpora/folder.js';

const CONFIG = {
  background: 'white',
  font: 'sans-serif',
  view: { stroke: null },
  title: { anchor: 'start' as const },
  axis: { gridColor: '#eee' },
};

/** Draws a vega-lite chart to `results/NAME.svg`, and says so. */
export async function plot(name: string, spec: TopLevelSpec): Promise<void> {
  const svg = await new View(parse(compile({ ...spec, config: CONFIG }).spec), { renderer: 'none' }).toSVG();
  mkdirSync(join(PROJECT_ROOT, 'results'), { recursive: true });
  writeFileSync(join(PROJECT_ROOT, 'results', `${name}.svg`), svg);
  console.log(`\nChart: results/${name}.svg`);
}

export interface Dot {
  panel: string;
  name: string;
  value: number;
}

/** One labelled dot per name on a logarithmic axis, in a panel per group. */
export function plotDots(name: string, title: string, axis: string, dots: Dot[], accented: string): Promise<void> {
  const values = dots.map((dot) => ({
    ...dot,
    label: Number(dot.value.toPrecision(2)).toLocaleString('en-US', { maximumFractionDigits: 6 }),
  }));
  const inOrder = (field: 'panel' | 'name'): string[] => [...new Set(dots.map((dot) => dot[field]))];
  return plot(name, {
    title,
    data: { values },
    facet: { row: { field: 'panel', sort: inOrder('panel'), title: null, header: { labelFontWeight: 'bold' } } },
    spec: {
      width: 460,
      height: { step: 15 },
      encoding: {
        x: { field: 'value', type: 'quantitative', scale: { type: 'log', padding: 30 }, title: axis },
        y: { field: 'name', type: 'nominal', sort: inOrder('name'), title: null, axis: { labelLimit: 240 } },
        color: { condition: { test: `datum.name === '${accented}'`, value: '#d9480f' }, value: '#495057' },
      },
      layer: [
        { mark: { type: 'circle', size: 60, opacity: 1 } },
        { mark: { type: 'text', align: 'left', dx: 7, fontSize: 10 }, encoding: { text: { field: 'label' } } },
      ],
    },
  });
}
