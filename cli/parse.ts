import yargs from 'yargs';
import { describe } from '../src/support/checks.js';
import { Arguments, type Command, type FlagGroup, usageError } from './command.js';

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

/** Gives every switch an explicit value. yargs would take `=yes` for off, and a following query `true` for the value. `--left-no-header` is `--no-left-header`. */
function settleSwitches({ flags, takesWords }: Command, args: string[]): string[] {
  const all: FlagGroup = Object.assign({}, ...Object.values(flags));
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

/**
 * The arguments; or the help, if that is what was asked for.
 *
 * yargs parses only the options. Its own commands and help would turn the queries `1e3`, `-` and `help` into a number,
 * an empty string and a request.
 */
export async function parse(
  name: string,
  summary: string,
  command: Command,
  args: string[],
): Promise<Arguments | string> {
  const parser = yargs(settleSwitches(command, args))
    .parserConfiguration({
      'parse-numbers': false,
      'parse-positional-numbers': false,
      'populate--': true,
      'camel-case-expansion': false,
      'dot-notation': false,
    })
    .help(false)
    .version(false)
    .locale('en')
    .strictOptions()
    .usage(`${summary}.\n\nUsage: gramsieve ${name} ${command.usage}`)
    .wrap(Math.min(110, process.stdout.columns || 110))
    .fail((message) => {
      const hint = message.startsWith('Unknown') ? ' Put -- before a value that starts with a dash.' : '';
      throw usageError(`${message}.`, `See "gramsieve ${name} --help".${hint}`);
    });
  for (const [heading, flags] of Object.entries(command.flags)) {
    for (const [flag, { kind, describe: description, alias }] of Object.entries(flags)) {
      parser.option(flag, {
        describe: description,
        alias,
        group: `${heading}:`,
        ...(kind === 'switch' ? { type: 'boolean' } : { type: 'string', nargs: 1 }),
      });
    }
  }
  parser.option('help', { alias: 'h', type: 'boolean', hidden: true });
  const { _: before, '--': after = [], ...values } = parser.parseSync();
  if (!values.help) return new Arguments([...before, ...(after as string[])].map(String), values, before.length);
  const examples = command.examples.map(([example, purpose]) => `  # ${purpose}\n  gramsieve ${name} ${example}`);
  // The types would only repeat what the descriptions say.
  const help = await parser.updateStrings({ string: '', boolean: '' }).getHelp();
  return `${help.replace(/\s*\[(string|boolean)?\]$/gm, '')}\n\nExamples:\n${examples.join('\n')}`;
}
