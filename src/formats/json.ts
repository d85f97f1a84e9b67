/** JSON arrays and JSON Lines to rows. Strings make a list, objects a table, and arrays a table with a header. */
import { Tokenizer, TokenParser } from '@streamparser/json';
import { GramsieveError, messageOf } from '../errors.js';
import { MAX_TEXT_LENGTH } from '../limits.js';
import { SAMPLE_ROWS, withHeader } from './header.js';
import { isBlank, readLines, rowTooLong } from './lines.js';
import { peek } from './peek.js';
import type { Contents, Reading, SourceRow } from './types.js';

/** A number as it was typed: 1e3 is not 1000, and a long id keeps its digits. */
class TypedNumber {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

class TypedTokenizer extends Tokenizer {
  protected override parseNumber(text: string): number {
    return new TypedNumber(text) as unknown as number;
  }
}

interface Item {
  value: unknown;
  line: number;
}

function stringify(value: unknown): string {
  if (value instanceof TypedNumber) return value.text;
  if (Array.isArray(value)) return `[${value.map(stringify).join(',')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  return `{${Object.entries(value)
    .map(([key, item]) => `${JSON.stringify(key)}:${stringify(item)}`)
    .join(',')}}`;
}

class JsonRow implements SourceRow {
  readonly cells: string[];
  readonly line: number;
  readonly #value: unknown;

  constructor(cells: string[], line: number, value: unknown) {
    this.cells = cells;
    this.line = line;
    this.#value = value;
  }

  get json(): string {
    return stringify(this.#value);
  }
}

function cellOf(value: unknown): string {
  if (value === null) return '';
  return typeof value === 'string' ? value : stringify(value);
}

function kindOf(value: unknown): 'text' | 'array' | 'object' {
  if (Array.isArray(value)) return 'array';
  return typeof value === 'object' && value !== null && !(value instanceof TypedNumber) ? 'object' : 'text';
}

function openParser(path: string, onValue: (value: unknown) => void): { tokenizer: Tokenizer; parser: TokenParser } {
  const separator = path === '$' ? '' : undefined;
  const tokenizer = new TypedTokenizer({ stringBufferSize: 2 ** 16 });
  const parser = new TokenParser({ paths: [path], keepStack: false, separator });
  tokenizer.onToken = (token) => parser.write(token);
  parser.onValue = ({ value }) => onValue(value);
  return { tokenizer, parser };
}

async function* arrayItems(texts: AsyncIterable<string>, reading: Reading): AsyncGenerator<Item[]> {
  const items: Item[] = [];
  let count = 0;
  let sinceItem = 0;
  const { tokenizer, parser } = openParser('$.*', (value) => items.push({ value, line: ++count }));
  const refuse = (cause: string): Error =>
    reading.malformed(`the JSON ${cause} after item ${count}.`, 'Mend it, or set --input-format.', { item: count });
  for await (const text of texts) {
    try {
      tokenizer.write(text);
    } catch (error) {
      throw refuse(`is not valid (${messageOf(error).replace(/ in state .*/s, '')})`);
    }
    sinceItem = items.length > 0 ? 0 : sinceItem + text.length;
    if (sinceItem > MAX_TEXT_LENGTH) throw rowTooLong(reading, count + 1);
    yield items.splice(0);
  }
  if (!parser.isEnded) throw refuse('is cut short');
}

async function* lineItems(texts: AsyncIterable<string>, reading: Reading): AsyncGenerator<Item[]> {
  const values: unknown[] = [];
  const { tokenizer } = openParser('$', (value) => values.push(value));
  const itemOf = ({ cells, line }: SourceRow): Item => {
    let cause = 'it does not hold exactly one value';
    try {
      tokenizer.write(`${cells[0]}\n`);
      if (values.length === 1) return { value: values.pop(), line };
    } catch (error) {
      cause = messageOf(error).replace(/ (at (chunk )?position|in state) .*/s, '');
    }
    const remedy = 'Give one value a line, or one array of records, or set --input-format.';
    throw reading.malformed(`line ${line} is not valid JSON Lines: ${cause}.`, remedy, { line });
  };
  for await (const rows of readLines(texts, reading)) yield rows.map(itemOf);
}

export async function readJson(
  texts: AsyncIterable<string>,
  format: 'json' | 'jsonl',
  reading: Reading,
): Promise<Contents> {
  const columns: string[] = [];
  const positions = new Map<string, number>();
  let kind: ReturnType<typeof kindOf> | undefined;
  const cellsOf = (value: unknown): string[] => {
    if (kind === 'text') return [cellOf(value)];
    if (kind === 'array') return (value as unknown[]).map(cellOf);
    const cells = columns.map(() => '');
    for (const [key, item] of Object.entries(value as object)) {
      if (!positions.has(key)) positions.set(key, columns.push(key) - 1);
      cells[positions.get(key) as number] = cellOf(item);
    }
    return cells;
  };
  const rowsOf = ({ value, line }: Item): SourceRow[] => {
    if (value === null) return [];
    kind ??= kindOf(value);
    if (kindOf(value) !== kind) {
      throw reading.malformed(
        `item ${line} is not of the same kind (${kind}) as those before it.`,
        'Make them alike.',
        { line },
      );
    }
    const cells = cellsOf(value);
    return cells.every(isBlank) ? [] : [new JsonRow(cells, line, value)];
  };
  async function* batches(): AsyncGenerator<SourceRow[]> {
    try {
      for await (const items of (format === 'json' ? arrayItems : lineItems)(texts, reading))
        yield items.flatMap(rowsOf);
    } catch (error) {
      if (error instanceof GramsieveError) throw error;
      throw reading.malformed(`the JSON cannot be read (${messageOf(error)}).`, 'Flatten its records.');
    }
  }
  const { all } = await peek(batches(), SAMPLE_ROWS);
  return kind === 'array' ? withHeader(all, reading) : { columns, batches: all };
}
