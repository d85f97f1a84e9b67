/** One XML part of a workbook as a stream of events. */
import { SaxesParser } from 'saxes';
import { MAX_TEXT_LENGTH } from '../../../support/limits.js';
import type { Budget } from './grid.js';

const MAX_DEPTH = 256;

export type Attributes = Record<string, string | undefined>;

/** Names come without their prefix. */
export interface XmlListener {
  open(name: string, attributes: Attributes, parent: string | undefined): void;
  text?(text: string): void;
  close?(name: string): void;
}

function encodingOf(start: Buffer): string {
  if (start[0] === 0xfe || start[0] === 0) return 'utf-16be';
  return start[0] === 0xff || start[1] === 0 ? 'utf-16le' : 'utf-8';
}

export async function readXml(chunks: AsyncIterable<Buffer>, budget: Budget, listener: XmlListener): Promise<void> {
  const parser = new SaxesParser({ position: false, xmlns: false } as const);
  const path: string[] = [];
  let sinceTag = 0;
  parser.on('opentag', ({ name, attributes }) => {
    const local = name.slice(name.indexOf(':') + 1);
    sinceTag = 0;
    listener.open(local, attributes, path.at(-1));
    budget.check('depth of its XML', path.push(local), MAX_DEPTH);
  });
  parser.on('closetag', () => {
    const name = path.pop() as string;
    listener.close?.(name);
  });
  parser.on('text', (text) => listener.text?.(text));
  parser.on('cdata', (text) => listener.text?.(text));
  parser.on('error', (error) => {
    // Some exporters leave control characters in cells, or white space at the very start.
    if (!/disallowed character\.|declaration must be at the start/.test(error.message)) throw error;
  });
  let decoder: TextDecoder | undefined;
  for await (const chunk of chunks) {
    decoder ??= new TextDecoder(encodingOf(chunk), { fatal: true });
    const text = decoder.decode(chunk, { stream: true });
    parser.write(text);
    sinceTag += text.length;
    budget.check('length of a cell', sinceTag, MAX_TEXT_LENGTH);
  }
  parser.close();
}
