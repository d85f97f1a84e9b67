/** Tells a packed or binary input by its first bytes, and hands it to its reader. Anything else is text. */
import type { ByteSource } from './bytes.js';
import { readText } from './text.js';
import type { Contents, InputFormat, Reading } from './types.js';

export async function readContents(source: ByteSource, reading: Reading): Promise<Contents & { format: InputFormat }> {
  if (reading.options.format === 'xlsx' || source.head.toString('latin1', 0, 4) === 'PK\x03\x04') {
    const { readXlsx } = await import('./xlsx.js');
    return { ...(await readXlsx(source, reading)), format: 'xlsx' };
  }
  return readText(source, reading);
}
