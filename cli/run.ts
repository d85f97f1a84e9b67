import { describe } from '../src/support/checks.js';
import { GramsieveError, messageOf } from '../src/support/errors.js';
import { VERSION } from '../src/support/version.js';
import { type Command, FAILED, FOUND, usageError } from './command.js';
import { startLoading } from './input/saved-index.js';
import { INTERRUPTED, interruption } from './interrupt.js';
import { ClosedPipe } from './output/destination.js';
import { clearStatus, say } from './output/messages.js';

/** Only the command that runs is loaded. */
const COMMANDS: Record<string, [summary: string, load: () => Promise<{ command: Command }>]> = {
  search: ['Find the rows near a query', () => import('./commands/search.js')],
  scan: ['Find names inside running text', () => import('./commands/scan.js')],
  index: ['Save an index, or with --auto a matcher, so that answers come at once', () => import('./commands/index.js')],
  dedupe: ['Find near-duplicates in a list, a table or a folder of texts', () => import('./commands/dedupe.js')],
  passages: ['Find passages that texts share, wherever they start', () => import('./commands/passages.js')],
  join: ['Match the rows of two tables that share no key', () => import('./commands/join.js')],
  match: ['Check new rows against a saved matcher, or update it', () => import('./commands/match.js')],
  rows: ['Find the rows of a table that meet enough criteria', () => import('./commands/rows.js')],
  info: ['Describe a saved index or matcher', () => import('./commands/info.js')],
  worker: ['Work on joins that are spread over several machines', () => import('./commands/worker.js')],
};

const HELP = `gramsieve: fuzzy search and deduplication that miss no match within a bound

Usage: gramsieve COMMAND [OPTIONS]

${Object.entries(COMMANDS)
  .map(([name, [summary]]) => `  ${name.padEnd(8)} ${summary}`)
  .join('\n')}

Examples:
  gramsieve search names.txt "Arnold Schwarzeneger"
  gramsieve dedupe customers.csv --auto -o review.html
  gramsieve join orders.csv customers.xlsx --column name --keep best

"gramsieve COMMAND --help" lists a command's options.
Exit status: 0 found, 1 nothing found, 2 error.`;

async function dispatch([name, ...rest]: string[]): Promise<number> {
  if (name === 'help' && rest.length > 0) return dispatch([rest[0], '--help']);
  if (name === undefined) {
    console.error(HELP);
    return FAILED;
  }
  if (['help', '--help', '-h', '--version'].includes(name)) {
    console.log(name === '--version' ? VERSION : HELP);
    return FOUND;
  }
  if (!Object.hasOwn(COMMANDS, name)) {
    throw usageError(
      `There is no command ${describe(name)}.`,
      `The commands are: ${Object.keys(COMMANDS).join(', ')}.`,
    );
  }
  // The file is read on other threads while this one loads the rest of the program.
  if (name === 'search' && rest[0]?.endsWith('.gsi')) startLoading(rest[0]);
  const [{ command }, { parse }] = await Promise.all([COMMANDS[name][1](), import('./parse.js')]);
  const parsed = await parse(name, COMMANDS[name][0], command, rest);
  if (typeof parsed !== 'string') return command.run(parsed);
  console.log(parsed);
  return FOUND;
}

/** Runs a command line and returns its exit status. */
export async function run(args: string[]): Promise<number> {
  try {
    return await dispatch(args);
  } catch (error) {
    clearStatus();
    if (error instanceof ClosedPipe) return FOUND;
    if (interruption.aborted) return INTERRUPTED;
    const outOfMemory = error instanceof RangeError && /allocation failed/i.test(error.message);
    if (outOfMemory) say('Out of memory. Split the input, or use a machine with more.');
    else if (error instanceof GramsieveError) say(error.message);
    else say(`Unexpected error: ${messageOf(error)}. Set GRAMSIEVE_DEBUG=1 to see where.`);
    if (process.env.GRAMSIEVE_DEBUG) console.error(error);
    return FAILED;
  }
}
