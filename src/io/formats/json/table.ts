/** JSON values to rows. Strings make a list, objects a table, and arrays a table with a header. */
import { SAMPLE_ROWS, withHeader } from '../header.js';
import { peek } from '../peek.js';
import type { Batches, Contents, Row } from '../types.js';
import type { Feed } from './feed.js';
import type { Items } from './items.js';
import { RowMaker } from './rows.js';
import { memberOf } from './syntax.js';

function kindOf(value: string): 'text' | 'array' | 'object' {
  return value[0] === '[' ? 'array' : value[0] === '{' ? 'object' : 'text';
}

function propertiesOf(feature: string): string {
  const properties = memberOf(feature, 0, 'properties');
  return properties === undefined ? 'null' : feature.slice(properties.start, properties.end);
}

/** Arrays are rows under a header. */
async function belowHeader(all: Batches, feed: Feed): Promise<Contents> {
  const { needs } = feed.reading;
  let rest: string | undefined;
  const table = await withHeader(all, feed.reading, () => (rest ??= feed.takePassed()));
  return { ...table, after: needs.raw ? table.after : undefined };
}

export interface TableOptions {
  /** The items are GeoJSON features, whose properties are the cells. */
  features?: boolean;
  /** The items were put together from pieces, so they have no raw text. */
  spread?: boolean;
}

export async function tableOf(items: Items, feed: Feed, { features, spread }: TableOptions = {}): Promise<Contents> {
  const { reading } = feed;
  const keepsRaw = reading.needs.raw === true && !spread;
  const maker = new RowMaker(reading.needs.types === true);
  let kind: ReturnType<typeof kindOf> | undefined;
  const rowOf = (whole: string, line: number): Row | undefined => {
    const value = features ? propertiesOf(whole) : whole;
    if (value === '' || value === 'null') return undefined;
    kind ??= kindOf(value);
    if (kindOf(value) === kind) return maker.rowOf(value, line, whole);
    const remedy = 'Make them alike, or name the array of rows with --json-path.';
    throw reading.malformed(`item ${line} is not of the same kind (${kind}) as those before it.`, remedy, { line });
  };
  async function* batches(): AsyncGenerator<Row[]> {
    try {
      for await (const batch of items) {
        const rows: Row[] = [];
        for (const { value, line, raw } of batch) {
          const row = rowOf(value, line);
          if (row === undefined) feed.pass(raw);
          else rows.push(keepsRaw ? Object.assign(row, { before: feed.takePassed(), raw }) : row);
        }
        yield rows;
      }
    } finally {
      await feed.close();
    }
  }
  const { all } = await peek(batches(), SAMPLE_ROWS);
  if (kind === 'array') return belowHeader(all, feed);
  let after: string | undefined;
  return { columns: maker.columns, batches: all, after: keepsRaw ? () => (after ??= feed.takePassed()) : undefined };
}
