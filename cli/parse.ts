import yargs from 'yargs';
import { Arguments, type Command, usageError } from './command.js';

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
  const parser = yargs(args)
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
    for (const [flag, { kind, describe, alias }] of Object.entries(flags)) {
      parser.option(flag, {
        describe,
        alias,
        group: `${heading}:`,
        ...(kind === 'switch' ? { type: 'boolean' } : { type: 'string', nargs: 1 }),
      });
    }
  }
  parser.option('help', { alias: 'h', type: 'boolean', hidden: true });
  const { _: before, '--': after = [], ...values } = parser.parseSync();
  if (!values.help) return new Arguments([...before, ...(after as string[])].map(String), values);
  const examples = command.examples.map(([example, purpose]) => `  # ${purpose}\n  gramsieve ${name} ${example}`);
  // The types would only repeat what the descriptions say.
  const help = await parser.updateStrings({ string: '', boolean: '' }).getHelp();
  return `${help.replace(/\s*\[(string|boolean)?\]$/gm, '')}\n\nExamples:\n${examples.join('\n')}`;
}
