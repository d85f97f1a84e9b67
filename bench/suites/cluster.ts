/** The names' self-join at k=1 through the command line: on this machine, and on one-thread workers over Redis. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sum, timed } from '../support/measure.js';
import { EXECUTABLE, isInstalled, scratchFolder } from '../support/processes.js';
import { RedisServer } from '../support/redis-server.js';
import { type Cell, printTable, requireEqual } from '../support/report.js';
import { benchmarkNames } from '../support/rivals.js';

const SHARD_ROWS = 100_000;
const ROUNDS = 3;
/** Makes a process print its peak memory, in kB, and its processor time, in µs, as it ends. */
const REPORT_USAGE = `data:text/javascript,process.on('exit', () => {
  const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
  console.error('peak', maxRSS, 'cpu', userCPUTime + systemCPUTime);
});`;

/** When the workers wrote each of their notes about jobs. */
const jobNotes: number[] = [];

function gramsieve(...args: string[]): { started: Promise<unknown>; stop(): void; log: Promise<string> } {
  const child = spawn(process.execPath, ['--import', REPORT_USAGE, EXECUTABLE, ...args]);
  let log = '';
  child.stderr.on('data', (text) => {
    log += text;
    if (String(text).includes(' shards ')) jobNotes.push(performance.now());
  });
  const ended = once(child, 'close').then(([status]) => (status === 0 ? log : Promise.reject(new Error(log))));
  return { started: once(child.stderr, 'data'), stop: () => child.kill(), log: ended };
}

function megabytes(log: string): number {
  return Math.round((Number(/peak (\d+)/.exec(log)?.[1]) * 1024) / 1e6);
}

function cpuSeconds(log: string): number {
  return Number(/cpu (\d+)/.exec(log)?.[1]) / 1e6;
}

export async function cluster(): Promise<void> {
  if (!isInstalled('redis-server'))
    return console.log('\nThe cluster benchmark is left out: redis-server is not installed.');
  const { label, rows } = await benchmarkNames();
  const folder = scratchFolder();
  const redis = await RedisServer.start();
  const shared = ['--redis', redis.url, '--work-dir', join(folder, 'work')];
  const expected = new Map<number, string>();

  const run = async (workerCount: number, shardRows: number, rowCount: number): Promise<Cell[]> => {
    const [input, output] = ['names.txt', 'pairs.tsv'].map((name) => join(folder, name));
    writeFileSync(input, rows.slice(0, rowCount).join('\n'));
    const workers = Array.from({ length: workerCount }, () => gramsieve('worker', ...shared, '--threads', '1'));
    await Promise.all(workers.map(({ started }) => started));
    jobNotes.length = 0;
    const where = workerCount === 0 ? ['--threads', '2'] : [...shared, '--shard-rows', String(shardRows)];
    const { value: log, ms } = await timed(
      () => gramsieve('dedupe', input, '-k', '1', '--normalize', 'none', '--pairs', '-o', output, ...where).log,
    );
    for (const worker of workers) worker.stop();
    const logs = await Promise.all(workers.map((worker) => worker.log));
    const pairs = readFileSync(output, 'utf8');
    requireEqual('the output', pairs, expected.get(rowCount) ?? expected.set(rowCount, pairs).get(rowCount));
    const name =
      workerCount === 0
        ? 'One machine, two threads'
        : `${workerCount === 1 ? 'One worker' : 'Two workers'}, ${Math.ceil(rowCount / shardRows)} shards`;
    const ofWorkers =
      workerCount === 0
        ? ['', '', '', '']
        : [
            logs.join('').split('Joined').length - 1,
            (jobNotes[jobNotes.length - 1] - jobNotes[0]) / 1000,
            sum(logs.map(cpuSeconds)),
            Math.max(...logs.map(megabytes)),
          ];
    return [name, rowCount, pairs.split('\n').length - 2, ms / 1000, megabytes(log), ...ofWorkers];
  };

  const rounds: Cell[][][] = [];
  for (let round = 0; round < ROUNDS; round++) {
    rounds.push([
      await run(0, 0, rows.length),
      await run(1, SHARD_ROWS, rows.length),
      await run(2, SHARD_ROWS, rows.length),
    ]);
  }
  const medians = rounds[0].map(
    (_, i) => rounds.map((round) => round[i]).sort((a, b) => Number(a[3]) - Number(b[3]))[ROUNDS >> 1],
  );
  const forMemory = [await run(2, SHARD_ROWS, rows.length >> 1), await run(2, 4 * SHARD_ROWS, rows.length)];
  await redis.stop();
  const head = [
    'Run',
    'Rows',
    'Pairs',
    'Seconds',
    'Peak MB of the command',
    'Jobs',
    'Seconds in jobs',
    'CPU seconds of the workers',
    'Peak MB of a worker',
  ];
  printTable(`\`gramsieve dedupe -k 1 --pairs\` on ${label}`, head, [...medians, ...forMemory]);
}
