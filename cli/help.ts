import yargs from 'yargs';
import type { Command } from './command.js';

/** A command's help, wrapped to the terminal. */
export async function helpOf(name: string, summary: string, command: Command): Promise<string> {
  const layout = yargs([])
    .help(false)
    .version(false)
    .locale('en')
    .usage(`${summary}.\n\nUsage: gramsieve ${name} ${command.usage}`)
    .wrap(Math.min(110, process.stdout.columns || 110));
  for (const [heading, flags] of Object.entries(command.flags)) {
    for (const [flag, { kind, describe, alias }] of Object.entries(flags))
      layout.option(flag, { describe, alias, group: `${heading}:`, type: kind === 'switch' ? 'boolean' : 'string' });
  }
  const examples = command.examples.map(([example, purpose]) => `  # ${purpose}\n  gramsieve ${name} ${example}`);
  // The types would only repeat what the descriptions say.
  const help = await layout.updateStrings({ string: '', boolean: '' }).getHelp();
  return `${help.replace(/\s*\[(string|boolean)?\]$/gm, '')}\n\nExamples:\n${examples.join('\n')}`;
}
