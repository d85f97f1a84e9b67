/** What damaged and oversized files cost before they are read or refused. Passing a ceiling fails the run. */
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../corpora/random.js';
import { DAMAGE, OVERSIZED, readOrRefuse } from '../support/damage.js';
import { peakMegabytes, timed } from '../support/measure.js';
import { EXECUTABLE, inFreshProcess, scratchFolder } from '../support/processes.js';
import { printTable } from '../support/report.js';

const FILES_OF_A_KIND = 300;
const MOST_DAMAGED_SECONDS = 5;
const MOST_OVERSIZED_SECONDS = 20;
const MOST_MEGABYTES = 512;
const PRINT_PEAK = 'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS/1024))';

type Cost = [seconds: number, megabytes: number];

/** The slowest of many files that are damaged in one way, and the process's peak. */
export async function damagedCost(kind: string): Promise<Cost> {
  const random = new Random(1);
  let slowest = 0;
  for (let file = 0; file < FILES_OF_A_KIND; file++) {
    const bytes = DAMAGE[kind](random);
    slowest = Math.max(slowest, (await timed(() => readOrRefuse(bytes))).ms);
  }
  return [slowest / 1000, peakMegabytes()];
}

async function oversizedCost(name: string, contents: string | Buffer): Promise<Cost> {
  const path = join(scratchFolder(), name);
  writeFileSync(path, contents);
  const args = ['--max-old-space-size=256', '--import', PRINT_PEAK, EXECUTABLE, 'search', path, 'a'];
  const { value, ms } = await timed(() => spawnSync(process.execPath, args, { encoding: 'utf8' }));
  if (!value.stderr.includes('limit')) throw new Error(`${name} was not refused by a limit: ${value.stderr}`);
  return [ms / 1000, Number(value.stdout)];
}

export async function damage(): Promise<void> {
  const rows: [string, ...Cost, number][] = [];
  for (const kind of Object.keys(DAMAGE))
    rows.push([kind, ...inFreshProcess<Cost>(import.meta.url, 'damagedCost', kind), MOST_DAMAGED_SECONDS]);
  for (const [name, make] of OVERSIZED)
    rows.push([name, ...(await oversizedCost(name, make())), MOST_OVERSIZED_SECONDS]);
  printTable('Damaged and oversized files', ['Input', 'Seconds, at worst', 'Peak MB', 'Most seconds allowed'], rows);
  const over = rows.filter(([, seconds, megabytes, most]) => seconds > most || megabytes > MOST_MEGABYTES);
  if (over.length > 0)
    throw new Error(`Too slow, or over ${MOST_MEGABYTES} MB: ${over.map(([name]) => name).join(', ')}`);
}
