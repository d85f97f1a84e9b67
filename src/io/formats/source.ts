import {
  checkBoolean,
  checkChoice,
  checkFunction,
  checkInteger,
  checkOptions,
  checkString,
  checkStrings,
  invalid,
} from '../../support/checks.js';
import {
  type Batches,
  INPUT_FORMATS,
  type Input,
  type InputFormat,
  Reading,
  type SourceOptions,
  type SourceRow,
} from './types.js';

/** A list or a table, ready to be read once, as a stream of rows. Blank rows are left out. */
export interface Source extends AsyncIterable<SourceRow> {
  format: InputFormat;
  /** Empty for a list. JSON records can bring new keys as they are read. */
  columns: readonly string[];
  /** Lets go of the input. Iterating, to the end or not, does that too. */
  close(): void;
}

export function checkSourceOptions(options: SourceOptions): SourceOptions {
  checkOptions(options, [
    'format',
    'encoding',
    'delimiter',
    'header',
    'quotes',
    'sheet',
    'skipLines',
    'jsonPath',
    'columns',
    'onNote',
  ]);
  const { delimiter, columns, onNote } = options;
  checkChoice('format', options.format, INPUT_FORMATS);
  for (const name of ['encoding', 'sheet', 'jsonPath'] as const)
    if (options[name] !== undefined) checkString(name, options[name]);
  for (const name of ['header', 'quotes'] as const) if (options[name] !== undefined) checkBoolean(name, options[name]);
  if (delimiter !== undefined && !/^[^"\r\n]+$/.test(checkString('delimiter', delimiter))) {
    throw invalid('delimiter', delimiter, 'a separator such as , or ;');
  }
  if (options.skipLines !== undefined) checkInteger('skipLines', options.skipLines, 0);
  if (onNote !== undefined) checkFunction('onNote', onNote);
  return { ...options, columns: columns === undefined ? undefined : checkStrings('columns', columns) };
}

/** The rows one by one. A generator would take as long for each row as reading it does. */
function rowsOf(batches: Batches, close: () => void): AsyncIterableIterator<SourceRow> {
  const iterator = batches[Symbol.asyncIterator]();
  let batch: SourceRow[] = [];
  let at = 0;
  let [ended, refilling]: [boolean, Promise<void> | undefined] = [false, undefined];
  const end = async (): Promise<IteratorResult<SourceRow>> => {
    [ended, batch] = [true, []];
    close();
    await iterator.return?.();
    return { done: true, value: undefined };
  };
  const refill = async (): Promise<void> => {
    try {
      const taken = await iterator.next();
      [ended, batch, at] = [taken.done === true, taken.value ?? [], 0];
    } catch (error) {
      await end();
      throw error;
    } finally {
      refilling = undefined;
    }
  };
  const next = (): Promise<IteratorResult<SourceRow>> => {
    if (at < batch.length) return Promise.resolve({ done: false, value: batch[at++] });
    if (ended) return end();
    refilling ??= refill();
    return refilling.then(next);
  };
  const rows = { next, return: end, [Symbol.asyncIterator]: () => rows };
  return rows;
}

/**
 * Opens a list, CSV, TSV, JSON, JSON Lines, a workbook or Parquet, gzipped or not, as the command line does. What the file does
 * not make clear is an error that names the option to settle it.
 *
 * @param input The path of a file or of a folder of Parquet files, `-` for standard input, or a stream of bytes.
 */
export async function openSource(input: Input, options: SourceOptions = {}): Promise<Source> {
  if (typeof input !== 'string' && typeof input?.[Symbol.asyncIterator] !== 'function') {
    throw invalid('input', input, 'a path or a stream');
  }
  const checked = checkSourceOptions(options);
  const [{ openBytes }, { readContents, readIfFolder }] = await Promise.all([
    import('./bytes.js'),
    import('./contents.js'),
  ]);
  const folder = typeof input === 'string' ? await readIfFolder(input, new Reading(input, checked)) : undefined;
  if (folder !== undefined) {
    const close = (): void => {};
    return {
      format: folder.format,
      columns: folder.columns,
      close,
      [Symbol.asyncIterator]: () => rowsOf(folder.batches, close),
    };
  }
  const bytes = await openBytes(input);
  try {
    const { format, columns, batches } = await readContents(bytes, new Reading(bytes.name, checked));
    return { format, columns, close: bytes.close, [Symbol.asyncIterator]: () => rowsOf(batches, bytes.close) };
  } catch (error) {
    bytes.close();
    throw error;
  }
}
