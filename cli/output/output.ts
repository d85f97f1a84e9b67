import { jsonLinesPrinter, jsonPrinter, listPrinter, separatedPrinter } from '../../src/formats/printers.js';
import type { Printer, View } from '../../src/formats/view.js';
import type { Arguments } from '../command.js';
import { checkOutputPath, Destination } from './destination.js';

export const FORMATS = ['table', 'tsv', 'csv', 'json', 'jsonl'] as const;
export const REPORT_FORMATS = [...FORMATS, 'html'] as const;
/** `list` is only for writing a list back. */
export type Format = (typeof REPORT_FORMATS)[number] | 'list';

/** Results turned into text at a time. */
const PRINTED_TOGETHER = 512;

/** Where results go, and in what form. */
export class Output {
  readonly destination: Destination;
  /** What `--format`, or else the file's name, asks for. */
  readonly requested: Format | undefined;
  private readonly escapeFormulas: boolean;

  constructor(args: Arguments, formats: readonly Format[], inputs: readonly string[]) {
    const path = args.text('output') === '-' ? undefined : args.text('output');
    const extension = path?.split('.').pop()?.toLowerCase();
    this.requested = args.choice('format', formats) ?? formats.find((format) => format === extension);
    this.escapeFormulas = args.switch('escape-formulas') ?? true;
    if (path !== undefined) checkOutputPath(path, inputs);
    this.destination = new Destination(path);
  }

  get format(): Format {
    return this.requested ?? (this.destination.isTerminal ? 'table' : 'tsv');
  }

  /** Prints the results as they come, and returns how many there were. */
  async print<T>(
    view: View<T>,
    batches: Iterable<readonly T[]> | AsyncIterable<readonly T[]>,
    form: { format: Format; delimiter?: string; header?: boolean } = { format: this.format },
  ): Promise<number> {
    const printer = await this.printer(view, form.format, form.delimiter, form.header ?? true);
    let count = 0;
    for await (const items of batches) {
      for (let at = 0; at < items.length; at += PRINTED_TOGETHER) {
        await this.destination.write(printer.print(items.slice(at, at + PRINTED_TOGETHER)));
      }
      count += items.length;
    }
    await this.finish(printer.end());
    return count;
  }

  async finish(text: string): Promise<void> {
    await this.destination.write(text);
    await this.destination.commit();
  }

  private async printer<T>(
    view: View<T>,
    format: Format,
    delimiter: string | undefined,
    header: boolean,
  ): Promise<Printer<T>> {
    const terminal = this.destination.isTerminal;
    if (format === 'json') return jsonPrinter(view);
    if (format === 'jsonl') return jsonLinesPrinter(view);
    if (format === 'list') return listPrinter(view, terminal);
    if (format === 'table') {
      const { tablePrinter } = await import('./table.js');
      const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
      const colour = !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== '0' : terminal && TERM !== 'dumb');
      return tablePrinter(view, { colour, width: (terminal && process.stdout.columns) || Number.POSITIVE_INFINITY });
    }
    const { escapeFormulas } = this;
    return separatedPrinter(view, {
      delimiter: delimiter ?? (format === 'csv' ? ',' : '\t'),
      header,
      escapeFormulas,
      terminal,
    });
  }
}

/** Ids in batches, for `print`. */
export function* inBatches(ids: Iterable<number>): Generator<number[]> {
  let batch: number[] = [];
  for (const id of ids) {
    if (batch.push(id) < PRINTED_TOGETHER) continue;
    yield batch;
    batch = [];
  }
  yield batch;
}
