/** The review page, with the commands that it shows once its decisions are saved: this run's own, with that file. */
import { existsSync } from 'node:fs';
import { basename, delimiter, dirname, relative } from 'node:path';
import type { NextCommands } from '../../src/join/review/model/data.js';
import { quoted } from '../../src/join/review/model/words.js';
import type { Arguments } from '../command.js';

export { reportAudit, reportGroups, reportPairs } from '../../src/join/review/reports.js';

/** A page may be passed on, so it has none of a cluster's flags: the URL can hold a password. */
const LEFT_OUT = /^(decisions|output|format|audit|seed|redis|work-dir|shard-rows|wait)$/;

/** `npm run` and `npx` put a folder on the path that the user's own shell will lack. */
function programWords(): string[] {
  const script = process.argv[1];
  const isOnPath = process.env.PATH?.split(delimiter).includes(dirname(script)) && basename(dirname(script)) !== '.bin';
  if (isOnPath && basename(script) === 'gramsieve') return ['gramsieve'];
  return ['node', [relative('.', script), script].sort((a, b) => a.length - b.length)[0]];
}

export function nextCommands(name: 'dedupe' | 'join', args: Arguments): NextCommands {
  const isWindows = process.platform === 'win32';
  const isAudit = args.has('audit');
  // An audit's page does not save the earlier decisions again.
  const flags = args.given().filter(([flag]) => !LEFT_OUT.test(flag) || (isAudit && flag === 'decisions'));
  const words = [
    ...programWords(),
    name,
    ...args.positionals.map((path) => (/^-./.test(path) ? `./${path}` : path)),
    ...flags.flatMap(([flag, value]) => {
      if (typeof value === 'boolean') return `--${value ? '' : 'no-'}${flag}`;
      return /^-|^$/.test(value) ? `--${flag}=${value}` : [`--${flag}`, value];
    }),
    '--decisions',
  ];
  const written = (own: string[]): string => own.map((word) => quoted(word, isWindows)).join(' ');
  const page = args.text('output')?.replace(/^-$/, '') || undefined;
  const stem = name === 'join' || args.has('pairs') ? 'pairs' : 'groups';
  let result = `${stem}.csv`;
  for (let number = 2; existsSync(result); number++) result = `${stem}-${number}.csv`;
  const format = page === undefined || /\.html?$/i.test(page) ? [] : ['--format', 'html'];
  return {
    review: isAudit ? undefined : [written(words), written([...format, '-o', page ?? 'review.html'])],
    result: [written(words), `-o ${result}`],
    taken: args.list('decisions').map((path) => basename(path)),
    isWindows,
  };
}
