import parser from 'yargs-parser';
import { describe } from '../src/support/checks.js';
import { Arguments, type Command, type Flag, type FlagGroup, usageError } from './command.js';

const ANSWERS: Record<string, boolean> = {
  true: true,
  yes: true,
  on: true,
  1: true,
  false: false,
  no: false,
  off: false,
  0: false,
};
/** Switches whose off is not their default, so that a value after them has a purpose. */
const THREE_WAY = ['header', 'quotes', 'escape-formulas'];

/** Gives every switch an explicit value. The parser would take `=yes` for off, and a following query `true` for the value. `--left-no-header` is `--no-left-header`. */
function settleSwitches(all: FlagGroup, takesWords: boolean | undefined, args: string[]): string[] {
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  return args.map((arg, at) => {
    if (at < end && /^--(left|right)-no-/.test(arg)) return arg.replace(/^--(\w+)-no-/, '--no-$1-');
    const [, name, value] = /^--([\w-]+)(?:=(.*))?$/s.exec(arg) ?? [];
    if (at >= end || all[name]?.kind !== 'switch') return arg;
    if (value === undefined) return takesWords && !THREE_WAY.includes(name) ? `${arg}=true` : arg;
    if (!Object.hasOwn(ANSWERS, value.toLowerCase()))
      throw usageError(`--${name} cannot be ${describe(value)}.`, `Give --${name} or --no-${name}.`);
    return `--${name}=${ANSWERS[value.toLowerCase()]}`;
  });
}

/** The arguments; or the help, if that is what was asked for. All of yargs takes long to load, so only the help uses it. */
export async function parse(
  name: string,
  summary: string,
  command: Command,
  args: string[],
): Promise<Arguments | string> {
  const own: FlagGroup = Object.assign({}, ...Object.values(command.flags));
  const flags = Object.entries<Flag>({ ...own, help: { kind: 'switch', describe: '', alias: 'h' } });
  const namesOf = (switches: boolean): string[] =>
    flags.filter(([, { kind }]) => (kind === 'switch') === switches).map(([flag]) => flag);
  const { argv, error } = parser.detailed(settleSwitches(own, command.takesWords, args), {
    boolean: namesOf(true),
    string: namesOf(false),
    narg: Object.fromEntries(namesOf(false).map((flag) => [flag, 1])),
    alias: Object.fromEntries(flags.map(([flag, { alias }]) => [flag, alias ?? []])),
    configuration: {
      'parse-numbers': false,
      'parse-positional-numbers': false,
      'populate--': true,
      'camel-case-expansion': false,
      'dot-notation': false,
    },
  });
  const { _: before, '--': after = [], ...values } = argv;
  const seeHelp = `See "gramsieve ${name} --help".`;
  if (error) throw usageError(`${error.message}.`, seeHelp);
  const unknown = Object.keys(values)
    .filter((key) => !flags.some(([flag, { alias }]) => key === flag || key === alias))
    .map((key) => (key.trim() === '' ? `"${key}"` : key));
  if (unknown.length > 0) {
    const problem = `Unknown argument${unknown.length > 1 ? 's' : ''}: ${unknown.join(', ')}.`;
    throw usageError(problem, `${seeHelp} Put -- before a value that starts with a dash.`);
  }
  if (values.help) return (await import('./help.js')).helpOf(name, summary, command);
  return new Arguments([...before, ...after].map(String), values, before.length);
}
