/** Argument checks for the public functions. Inner code takes values that have passed them. */
import { GramsieveError } from './errors.js';

/** Enough of a long value to recognize it in a message. */
const SHOWN_CHARACTERS = 60;

export function describe(value: unknown): string {
  if (typeof value === 'string') {
    return JSON.stringify(value.length > SHOWN_CHARACTERS ? `${value.slice(0, SHOWN_CHARACTERS)}…` : value);
  }
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `${value}n`;
  if (Array.isArray(value)) return 'an array';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

export function invalid(name: string, value: unknown, expected: string): GramsieveError {
  return new GramsieveError('INVALID_ARGUMENT', `${name} cannot be ${describe(value)}.`, `Give ${expected}.`, {
    name,
    value,
  });
}

export function conflict(problem: string, remedy: string, details: Record<string, unknown> = {}): GramsieveError {
  return new GramsieveError('INVALID_ARGUMENT', problem, remedy, details);
}

export function checkString(name: string, value: unknown): string {
  if (typeof value !== 'string') throw invalid(name, value, 'a string');
  return value;
}

export function checkBoolean(name: string, value: unknown): boolean {
  if (typeof value !== 'boolean') throw invalid(name, value, 'true or false');
  return value;
}

export function checkInteger(name: string, value: unknown, min: number, max = Number.MAX_SAFE_INTEGER): number {
  if (typeof value !== 'number' || !Number.isInteger(value) || value < min || value > max) {
    const range = max === Number.MAX_SAFE_INTEGER ? `of ${min} or more` : `from ${min} to ${max}`;
    throw invalid(name, value, `a whole number ${range}`);
  }
  return value;
}

export function checkFraction(name: string, value: unknown): number {
  if (typeof value !== 'number' || !(value >= 0 && value <= 1)) throw invalid(name, value, 'a number from 0 to 1');
  return value;
}

export function checkFinite(name: string, value: unknown): number {
  if (typeof value !== 'number' || !Number.isFinite(value)) throw invalid(name, value, 'a finite number');
  return value;
}

export function checkFunction(name: string, value: unknown): void {
  if (typeof value !== 'function') throw invalid(name, value, 'a function');
}

/** One of `choices`; the first of them when the value is left out. */
export function checkChoice<T>(name: string, value: unknown, choices: readonly T[]): T {
  if (value === undefined) return choices[0];
  if (!choices.includes(value as T)) throw invalid(name, value, `one of: ${choices.join(', ')}`);
  return value as T;
}

/** A lone string is refused: iterating over its characters is never what the caller meant. */
export function checkIterable<T>(name: string, value: Iterable<T>): Iterable<T> {
  if (typeof value !== 'object' || typeof value?.[Symbol.iterator] !== 'function') {
    throw invalid(name, value, 'an array or another iterable');
  }
  return value;
}

export function checkStrings(name: string, values: Iterable<string>): string[] {
  const strings = [...checkIterable(name, values)];
  for (let i = 0; i < strings.length; i++) if (typeof strings[i] !== 'string') checkString(`${name}[${i}]`, strings[i]);
  return strings;
}

/** Refuses unknown names, because a misspelt bound would otherwise change the answer silently. */
export function checkOptions(options: unknown, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw invalid('options', options, 'an object');
  }
  for (const name in options) {
    if (!known.includes(name) && (options as Record<string, unknown>)[name] !== undefined) {
      throw conflict(`There is no option ${describe(name)} here.`, `The options are: ${known.join(', ')}.`, { name });
    }
  }
}

export function overLimit(what: string, found: number, limit: number, remedy: string): GramsieveError {
  const problem = `${what} is over the limit of ${limit.toLocaleString('en-US')}.`;
  return new GramsieveError('LIMIT_EXCEEDED', problem, remedy, { found, limit });
}

export function checkStream(name: string, items: unknown, kind: string): void {
  if (typeof items !== 'object' || items === null || !(Symbol.iterator in items || Symbol.asyncIterator in items))
    throw invalid(name, items, `an array, or another iterable or a stream of ${kind}`);
}

export function unknownColumn(owner: string, column: unknown, columns: readonly string[]): GramsieveError {
  const remedy = columns.length === 0 ? 'It has no columns.' : `Its columns are: ${columns.join(', ')}.`;
  return new GramsieveError('UNKNOWN_COLUMN', `${owner} has no column ${describe(column)}.`, remedy, {
    column,
    columns,
  });
}
