import { checkChoice, checkFraction, checkInteger, invalid } from '../src/support/checks.js';
import { GramsieveError } from '../src/support/errors.js';

/** Exit statuses, as in grep. */
export const FOUND = 0;
export const NOTHING_FOUND = 1;
export const FAILED = 2;

export interface Flag {
  /** A `switch` takes no value; a `list` may be given more than once. */
  kind: 'value' | 'list' | 'switch';
  describe: string;
  alias?: string;
}

export type FlagGroup = Record<string, Flag>;

export function valueFlag(describe: string, alias?: string): Flag {
  return { kind: 'value', describe, alias };
}

export function listFlag(describe: string, alias?: string): Flag {
  return { kind: 'list', describe, alias };
}

export function switchFlag(describe: string): Flag {
  return { kind: 'switch', describe };
}

export interface Command {
  usage: string;
  /** Whether its positional arguments may be any words, and not only paths. */
  takesWords?: boolean;
  /** By the heading that they get in the help. */
  flags: Record<string, FlagGroup>;
  examples: [command: string, purpose: string][];
  run(args: Arguments): Promise<number>;
}

export function usageError(problem: string, remedy: string): GramsieveError {
  return new GramsieveError('INVALID_ARGUMENT', problem, remedy);
}

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)$/;

/** A parsed command line. Every value is the text that was typed, until one of these methods checks it. */
export class Arguments {
  constructor(
    readonly positionals: string[],
    private readonly values: Record<string, unknown>,
    /** The place among those of the first that came after `--`. */
    readonly firstAfterDashes = positionals.length,
  ) {}

  has(name: string): boolean {
    return this.values[name] !== undefined && this.values[name] !== false;
  }

  /** The same, but a flag such as `--left-sheet` takes the place of `--sheet`. */
  withPrefix(prefix: string): Arguments {
    const own = Object.entries(this.values).filter(([name, value]) => name.startsWith(prefix) && value !== undefined);
    const plain = Object.fromEntries(own.map(([name, value]) => [name.slice(prefix.length), value]));
    return new Arguments(this.positionals, { ...this.values, ...plain });
  }

  /** Each flag that was given, by its long name, with each of its values. `--q` is the one name that is as short as an alias. */
  given(): [name: string, value: string | boolean][] {
    const flags = Object.entries(this.values).filter(([name]) => name.length > 1 || name === 'q');
    return flags.flatMap(([name, values]) =>
      [values].flat().map((value) => [name, value] as [string, string | boolean]),
    );
  }

  /** False for `--no-NAME`. */
  switch(name: string): boolean | undefined {
    return this.values[name] as boolean | undefined;
  }

  list(name: string): string[] {
    const values = [this.values[name] ?? []].flat();
    if (values.some((value) => typeof value !== 'string')) throw usageError(`--${name} needs a value.`, 'See --help.');
    return values as string[];
  }

  text(name: string): string | undefined {
    const values = this.list(name);
    if (values.length > 1) throw usageError(`--${name} is given more than once.`, 'Give it once.');
    return values[0];
  }

  choice<T extends string>(name: string, choices: readonly T[]): T | undefined {
    return this.has(name) ? checkChoice(`--${name}`, this.text(name), choices) : undefined;
  }

  integer(name: string, min: number, max?: number): number | undefined {
    return this.has(name) ? checkInteger(`--${name}`, this.number(name), min, max) : undefined;
  }

  fraction(name: string): number | undefined {
    return this.has(name) ? checkFraction(`--${name}`, this.number(name)) : undefined;
  }

  /** Refuses `name` together with any of the others. */
  excludes(name: string, ...others: string[]): void {
    const other = others.find((candidate) => this.has(candidate));
    if (this.has(name) && other !== undefined)
      throw usageError(`--${name} and --${other} cannot be used together.`, 'Give one of them.');
  }

  /** Refuses the others without `name`. */
  enables(name: string, ...others: string[]): void {
    const other = others.find((candidate) => this.has(candidate));
    if (!this.has(name) && other !== undefined)
      throw usageError(`--${other} has no effect without --${name}.`, `Add --${name}, or leave it out.`);
  }

  /** Splits each `COLUMN=VALUE` at its first equals sign. */
  static criteria(texts: readonly string[]): [column: string, value: string][] {
    return texts.map((text) => {
      const at = text.indexOf('=');
      if (at < 1) throw invalid('--where', text, 'COLUMN=VALUE');
      return [text.slice(0, at), text.slice(at + 1)];
    });
  }

  private number(name: string): number | string {
    const text = this.text(name) as string;
    return DECIMAL.test(text) ? Number(text) : text;
  }
}

/** The positional arguments, which must number from `least` to `most`. */
export function expectPaths(args: Arguments, least: number, most: number, what: string): string[] {
  const { positionals } = args;
  if (positionals.length < least || positionals.length > most) {
    throw usageError(
      `Expected ${what}, but got ${positionals.length === 0 ? 'none' : positionals.join(', ')}.`,
      'See --help.',
    );
  }
  if (positionals.filter((path) => path === '-').length > 1)
    throw usageError('Standard input can be read only once.', 'Give - once.');
  return positionals;
}
