/** A model that comes from outside: its checks, and how it applies to some tables. */
import { RELATIONS } from '../../kernels/network-layout.js';
import { conflict, describe } from '../../support/checks.js';
import { GramsieveError } from '../../support/errors.js';
import type { Table } from '../core/table.js';
import { correctionTermsFor } from './answers.js';
import { RIVALS } from './crowding.js';
import { type Layout, MODEL_FORMAT, MODEL_VERSION, type Model, SCORING_NETWORKS } from './model.js';
import { fittedLengthFor } from './network.js';
import type { Judging } from './rows.js';
import { LEVELS, SORTS } from './standing.js';
import { PATTERN_FIELDS, termsFor } from './table-weights.js';
import { figuresOf, TALLIES, TOTALS } from './tallies.js';

const LEARN_AGAIN = 'Learn it again, with learnModel or --save-model.';

/** Whether it is a list of numbers with this length, or if that is negative, with a multiple of it. */
function areNumbers(list: unknown, length: number): boolean {
  const fits = Array.isArray(list) && (length < 0 ? list.length % length === 0 : list.length === length);
  return fits && list.every(Number.isFinite);
}

function areTexts(list: unknown): boolean {
  return Array.isArray(list) && list.every((text) => typeof text === 'string');
}

/** By the name of each part, whether it is sound. A test may also throw if it is not. */
const PARTS: Record<string, (model: Model) => boolean> = {
  tables: ({ tables }) =>
    [1, 2].includes(tables.length) &&
    tables.every(
      ({ readings, hosts, aside }) =>
        readings.every(({ columns, kind }) => areTexts(columns) && columns.length > 0 && [0, 1, 2, 3].includes(kind)) &&
        hosts.every(areTexts) &&
        aside.every(({ column, cause }) => areTexts([column, cause])),
    ),
  columnPairs: ({ tables, columnPairs }) =>
    columnPairs.every(
      ({ left, right }) => tables[0].readings[left].columns && tables[tables.length - 1].readings[right].columns,
    ),
  replace: ({ replace = [] }) => replace.every((pair) => areTexts(pair) && pair.length === 2),
  scripts: ({ scripts: { sounds = [] } }) => areNumbers(sounds, -1),
  counts: ({ counts }) => counts.rows >= 0 && areNumbers(counts.features, -4),
  crowding: ({ crowding, typicalRivals }) => areNumbers(crowding, -1 - RIVALS) && areNumbers(typicalRivals, RIVALS),
  statistics: ({ tables, columnPairs, statistics: { rows, repeats, cosines, totals, columns } }) =>
    areNumbers(rows, tables.length) &&
    areNumbers([repeats, ...cosines, ...TOTALS.map((name) => totals[name])], -1) &&
    columns.length === columnPairs.length &&
    columns.every((own) => areNumbers(own.profile, -1) && TALLIES.every((name) => areNumbers(own[name], RELATIONS))),
  weights: ({ columnPairs, weights: { coefficients, reached, patterns } }) =>
    [0, termsFor(columnPairs.length)].some((terms) => areNumbers(coefficients, terms)) &&
    reached.length === SORTS &&
    reached.every((sort) => areNumbers(sort, LEVELS + 1)) &&
    areNumbers(patterns, -PATTERN_FIELDS),
  correction: ({ columnPairs, correction }) => areNumbers(correction, correctionTermsFor(columnPairs.length)),
  networks: ({ networks, statistics }) =>
    networks.length === SCORING_NETWORKS &&
    (statistics.columns.length === 0 ||
      networks.every((network) => atob(network).length === fittedLengthFor(figuresOf(statistics)))),
};

export function checkModel(value: unknown): Model {
  const model = value as Model;
  if (model?.format !== MODEL_FORMAT || !Number.isInteger(model.version))
    throw conflict('That is not a model.', 'Give one from learnModel or --save-model.');
  if (model.version !== MODEL_VERSION) {
    const problem = `The model has version ${describe(model.version)}, and this release reads version ${MODEL_VERSION}.`;
    throw new GramsieveError('UNSUPPORTED_VERSION', problem, 'Upgrade gramsieve, or learn it again.');
  }
  for (const [part, isSound] of Object.entries(PARTS)) {
    let cause: unknown;
    try {
      if (isSound(model)) continue;
    } catch (error) {
      cause = error;
    }
    throw new GramsieveError('MALFORMED_INPUT', `The model is damaged in "${part}".`, LEARN_AGAIN, { part, cause });
  }
  return model;
}

export function columnsNeeded({ readings, hosts }: Layout): string[] {
  return [...new Set([...readings.flatMap((reading) => reading.columns), ...hosts.flat()])];
}

/** The judging with the columns and replacements of its model, if it has one. */
export function underModel(tables: readonly Table[], judging: Judging): Judging {
  const { model, choices, replace } = judging;
  if (model === undefined) return judging;
  if (model.tables.length > tables.length)
    throw conflict('The model was learnt from two tables, and so can only join two.', 'Learn one from this table.');
  if (choices.some(({ chosen, ignored }) => chosen !== undefined || ignored.length > 0))
    throw conflict('A model says which columns are compared.', 'Choose or ignore columns when you learn it.');
  if (replace !== undefined && JSON.stringify(replace) !== JSON.stringify(model.replace))
    throw conflict('The model was learnt with other replacements.', 'Leave them out, or learn it with these.');
  const fitted = tables.map(({ columns, count }, side) => {
    const needed = columnsNeeded(model.tables[side] ?? model.tables[0]);
    const missing = needed.filter((name) => !columns.includes(name));
    if (missing.length > 0 && count > 0) {
      const owner = tables.length === 1 ? 'The table' : `The ${side === 0 ? 'left' : 'right'} table`;
      const problem = `${owner} lacks what the model compares: ${missing.map(describe).join(', ')}.`;
      const details = { column: missing[0], missing, columns };
      throw new GramsieveError('UNKNOWN_COLUMN', problem, `Its columns are: ${columns.join(', ')}.`, details);
    }
    return {
      ...choices[side],
      chosen: needed
        .map((name) => columns.indexOf(name))
        .filter((place) => place >= 0)
        .sort((a, b) => a - b),
    };
  });
  return { ...judging, choices: fitted, replace: model.replace };
}
