/** Everything that is not a result goes to standard error. */
import { forTerminal } from '../../src/io/formats/escape.js';

let statusShown = false;

// With nobody to read the messages, the work still goes on.
process.stderr.on('error', () => {});

export function showsStatus(): boolean {
  return process.stderr.isTTY === true && process.env.TERM !== 'dumb';
}

/** A line on the terminal that the next output replaces. */
export function showStatus(text: string): void {
  if (!showsStatus()) return;
  process.stderr.write(`\r\x1b[K${forTerminal(text).slice(0, (process.stderr.columns || 80) - 1)}`);
  statusShown = true;
}

export function clearStatus(): void {
  if (statusShown) process.stderr.write('\r\x1b[K');
  statusShown = false;
}

export function sayPlain(line: string): void {
  clearStatus();
  process.stderr.write(`${forTerminal(line)}\n`);
}

export function say(message: string): void {
  // A URL typed in the wrong place would be quoted back, password and all.
  sayPlain(`gramsieve: ${message.replace(/(rediss?:\/\/)\S*@/g, '$1***@')}`);
}

/** `Intl` would take longer to load than a search takes to run. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${grouped(count)} ${count === 1 ? one : many}`;
}
