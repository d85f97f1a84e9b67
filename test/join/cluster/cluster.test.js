import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { createServer } from 'node:tls';
import { Redis } from 'ioredis';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { freePort, isInstalled } from '../../../dist/bench/support/processes.js';
import { RedisServer } from '../../../dist/bench/support/redis-server.js';
import * as cluster from '../../../dist/src/cluster.js';
import { FileRows } from '../../../dist/src/io/store/row-store.js';
import { planJobs } from '../../../dist/src/join/cluster/coordinator.js';
import { mergeResults, ResultWriter } from '../../../dist/src/join/cluster/results.js';
import { RunFolder } from '../../../dist/src/join/cluster/run-folder.js';
import { checkJoinOptions } from '../../../dist/src/join/core/options.js';
import { VERSION } from '../../../dist/src/support/version.js';
import { EDIT_METRICS, SET_METRICS } from '../../../dist/src/text/metrics/names.js';
import { available, EXECUTABLE, expectOneLineError, until, workspace } from '../../support/cli.js';
import { expectError } from '../../support/expect.js';
import { expectJoinsRight } from '../../support/joins.js';
import { ALPHABETS, forRandom, forRandomAsync, Random, randomText, range } from '../../support/random.js';

const { folder, path, write, run, start } = workspace();
const PASSWORD = 'sesame-4711';

test('shards whose lengths cannot match get no job', () => {
  const shards = [
    [1, 4],
    [5, 8],
    [10, 20],
  ].map(([smallest, largest], number) => ({ number, smallest, largest }));
  const jobs = (options) =>
    planJobs(undefined, shards, checkJoinOptions(options, []).rules, 'pairs')
      .map(({ left, right }) => `${left}${right}`)
      .join(' ');
  expect(jobs({ maxEdits: 1 })).toBe('00 01 11 22');
  expect(jobs({ minScore: 0.8 })).toBe('00 01 11 12 22');
  expect(jobs({ metric: 'jaccard', minScore: 0.81 })).toBe('00 11 22');
  expect(jobs({ metric: 'overlap' })).toBe('00 01 11 02 12 22');
});

test('results of many runs merge into sorted edges', () => {
  forRandom(10, (random) => {
    const edges = range(0, 300).map((right) => ({ left: random.below(20), right, score: random.next(), distance: 1 }));
    const writers = [0, 1].map((file) => new ResultWriter(path(`merge-${file}`), random.between(1, 90)));
    for (const { left, right, score, distance } of edges.toReversed())
      random.pick(writers).add(left, right, distance, score);
    for (const writer of writers) writer.commit();
    const merged = [...mergeResults([path('merge-0'), path('merge-1')])].flatMap((batch) =>
      batch.scores.map((_, i) => batch.pairAt(i)),
    );
    expect(merged).toEqual(edges.toSorted((a, b) => a.left - b.left));
  });
});

test('rows on disk read back in any order', () => {
  const random = new Random(1);
  const rows = range(0, 4000).map(() =>
    range(0, random.below(3)).map(() => randomText(random, ALPHABETS[4], random.below(random.pick([9, 900])))),
  );
  const file = new FileRows(folder);
  for (const cells of rows) file.add(cells);
  for (const id of [...rows.keys(), ...rows.map(() => random.below(rows.length))])
    expect(file.cells(id)).toEqual(rows[id]);
  file.close();
});

test('a worker touches no file outside its folder', () => {
  const run = new RunFolder(folder, dirname(write('run-x/shard-0', '')));
  expectError(() => run.shardPath('../../secret'), 'INVALID_ARGUMENT');
  expectError(() => run.resultPath({ left: 0, right: '0/../../../x' }), 'INVALID_ARGUMENT');
  symlinkSync(path(write('secret', '')), path('run-x/shard-1'));
  expectError(() => run.shardPath(1), 'CLUSTER_FAILED', /link/);
});

/** A copy of the executable, in a folder of its own that has the named packages. */
function installCopy(name, packages, change = (text) => text) {
  cpSync(dirname(EXECUTABLE), path(`${name}/bin`), { recursive: true });
  write(`${name}/package.json`, '{"type":"module"}');
  mkdirSync(path(`${name}/node_modules`));
  for (const one of packages) symlinkSync(`${process.cwd()}/node_modules/${one}`, path(`${name}/node_modules/${one}`));
  for (const file of readdirSync(path(`${name}/bin`)))
    write(`${name}/bin/${file}`, change(readFileSync(path(`${name}/bin/${file}`), 'utf8')));
  return path(`${name}/bin/gramsieve.js`);
}

test('an unreachable Redis, a bad URL and missing packages are told, without the password', async () => {
  const url = `redis://:${PASSWORD}@127.0.0.1:${await freePort()}`;
  const results = [
    [
      run(['dedupe', write('few.txt', 'a\nb\n'), '--redis', url, '--work-dir', 'w']),
      /Cannot use Redis at 127.0.0.1:\d+: .*ECONNREFUSED/,
    ],
    [run(['worker', '--work-dir', 'w'], { env: { GRAMSIEVE_REDIS_URL: url } }), /Cannot use Redis/],
    [run(['worker', '--work-dir', 'w', '--redis', url.replace('redis:', 'http:')]), /URL is not valid/],
    [run(['worker', '--work-dir', 'w', '--redis', url.replace('@', '%@')]), /% in it must be written %25/],
    [run(['dedupe', 'few.txt', url]), /Cannot read redis/],
    [
      await start(['worker', '--work-dir', 'w', '--redis', url], { executable: installCopy('bare', []) }).ended,
      /npm install bullmq ioredis/,
    ],
  ];
  for (const [result, message] of results) {
    expectOneLineError(result, message);
    expect(result.stderr).not.toContain(PASSWORD);
  }
});

test('rediss:// sends the server name', async () => {
  const names = [];
  const server = createServer({ SNICallback: (name, answer) => answer(new Error(names.push(name))) });
  const port = await freePort();
  server.listen(port, '127.0.0.1');
  const result = await start(['worker', '--work-dir', 'w', '--redis', `rediss://localhost:${port}`]).ended;
  server.close();
  expect([result.status, names[0]]).toEqual([2, 'localhost']);
});

describe.runIf(available(isInstalled('redis-server'), 'redis-server'))('with a real Redis', () => {
  let redis;
  const workers = [];
  const shared = (dir = 'work') => ['--redis', redis.url, '--work-dir', dir];
  const files = (prefix) =>
    existsSync(path('work'))
      ? readdirSync(path('work'), { recursive: true }).filter((name) => name.includes(`/${prefix}`))
      : [];
  const BIG = ['dedupe', 'big.txt', '-k', '2', '--pairs'];
  const big = (...flags) => start([...BIG, ...shared(), '--shard-rows', '5000', ...flags]);
  let expected;

  async function startWorker(dir, options) {
    const worker = start(['worker', ...shared(dir), '--threads', '1'], options);
    workers.push(worker);
    await until(() => worker.stderr.includes('waiting for jobs'));
    return worker;
  }

  async function expectFinished({ ended }) {
    const { status, stdout, stderr } = await ended;
    expect([status, stdout === expected, readdirSync(path('work'))], stderr).toEqual([0, true, []]);
    return stderr;
  }

  beforeAll(async () => {
    redis = await RedisServer.start(PASSWORD);
    const random = new Random(8);
    write(
      'big.txt',
      range(0, 20_000)
        .map(() => randomText(random, [...'abcdef'], random.between(10, 12)))
        .join('\n'),
    );
    expected = run(BIG).stdout;
  });
  afterEach(async () => {
    for (const { child, ended } of workers.splice(0)) await (child.kill() && ended);
    rmSync(path('work'), { recursive: true, force: true });
  });
  afterAll(() => redis.stop());

  test('two workers give the bytes of one machine, for two runs at once, and nothing is left behind', async () => {
    const both = [await startWorker(), await startWorker()];
    const table = write(
      't.csv',
      `name,zip\n${range(0, 90)
        .map((i) => `name ${(i * 7) % 60},${i % 2}`)
        .join('\n')}`,
    );
    const others = [
      ['dedupe', table, '--block', 'zip', '--format', 'html'],
      ['join', table, table, '--keep', 'one-to-one', '--unmatched', '--format', 'json'],
      ['dedupe', table, '--rule', 'name:jaro-winkler=0.95', '--rule', 'zip:equal', '--survivor', 'max:name'],
      ['join', table, table, '--match', 'words', '-k', '1', '-n', '2'],
      [
        'dedupe',
        table,
        '--known',
        write('known.csv', 'group,name\n7,name 5\n9,nome 6\n'),
        '--exact-numbers',
        '-k',
        '1',
      ],
    ];
    const running = [big(), ...others.map((args) => start([...args, ...shared(), '--shard-rows', '40']))];
    const results = await Promise.all(running.map(({ ended }) => ended));
    expect(results.slice(1).map(({ stdout }) => stdout)).toEqual(others.map((args) => run(args).stdout));
    await expectFinished(running[0]);
    expect(both.map(({ stderr }) => stderr.includes('Joined') && !stderr.includes(PASSWORD))).toEqual([true, true]);
    for (const { child, ended } of both) expect((child.kill() && (await ended)).status).toBe(0);
    const client = new Redis(redis.url);
    expect(await client.keys('*')).toEqual([]);
    client.disconnect();
  });

  test('every metric, linkage and keep mode equals comparing all pairs', async () => {
    const options = { redis: redis.url, workDir: path('work') };
    const worker = await cluster.startWorker({ ...options, threads: 1 });
    const cases = (metric) =>
      forRandomAsync(1, (random) =>
        expectJoinsRight(
          new Random(random.below(1e9) + metric.length + metric.charCodeAt(0)),
          cluster,
          { ...options, shardRows: 11 },
          { metric, shape: { most: 45, lengths: [6, 14] } },
        ),
      );
    await Promise.all([...EDIT_METRICS, ...SET_METRICS, 'jaro-winkler'].map(cases)).finally(() => worker.close());
  });

  test("a killed worker's job is redone", async () => {
    const victim = await startWorker();
    const coordinator = big();
    await until(() => victim.stderr.includes('Joining'));
    victim.child.kill('SIGKILL');
    const [, unfinished] = /Joining (shards \d+ and \d+)\.\.\.\n$/.exec((await victim.ended).stderr);
    const heir = await startWorker();
    await expectFinished(coordinator);
    expect(heir.stderr).toContain(`Joined ${unfinished}`);
  });

  test('a killed coordinator goes on from the finished jobs, but not with other options or input', async () => {
    const worker = await startWorker();
    const killed = big();
    await until(() => files('result-').length >= 2);
    killed.child.kill('SIGKILL');
    const original = readFileSync(path('big.txt'), 'utf8');
    for (const args of [
      ['dedupe', 'big.txt', '-k', '0', '--pairs'],
      ['dedupe', write('small.txt', original.slice(0, 9000)), '-k', '2', '--pairs'],
    ]) {
      const { stdout, stderr } = await start([...args, ...shared(), '--shard-rows', '5000']).ended;
      expect([stdout, stderr.includes('Going on')]).toEqual([run(args).stdout, false]);
    }
    const before = worker.stderr.split('Joined').length - files('result-').length;
    const stderr = await expectFinished(big());
    const [, total] = /Going on from an earlier run: \d+ of (\d+) jobs/.exec(stderr);
    expect(worker.stderr.split('Joined').length - before).toBeLessThanOrEqual(Number(total) + 1);
  });

  test('a run outlives a Redis that restarts empty', async () => {
    await startWorker();
    const coordinator = big();
    await until(() => files('result-').length >= 1);
    await redis.stop();
    await redis.resume();
    await expectFinished(coordinator);
  });

  test('a run waits while a restarted Redis loads its data', async () => {
    await redis.stop();
    await redis.resume({ dir: folder });
    await withClient(async (client) => {
      await client.mset(range(0, 1500).flatMap((key) => [key, 'some value of its own']));
      await client.save();
    });
    await startWorker();
    const coordinator = big();
    await until(() => files('result-').length >= 1);
    await redis.stop();
    await redis.resume({ dir: folder, 'key-load-delay': '1500', 'loading-process-events-interval-bytes': '1024' });
    await expectFinished(coordinator);
  });

  test('it says why no worker takes the jobs', async () => {
    const failure = async () => start(['dedupe', 'few.txt', ...shared(), '--wait', '1']).ended;
    await redis.stop();
    await redis.resume();
    expectOneLineError(await failure(), /No worker is connected.*gramsieve worker/);
    await startWorker('elsewhere');
    expectOneLineError(await failure(), /cannot see this run in its work folder/);
    const executable = installCopy('older', ['bullmq', 'ioredis'], (text) => text.replace(`"${VERSION}"`, '"0.0.1"'));
    const older = await startWorker('work', { executable });
    expectOneLineError(await failure(), /runs gramsieve 0.0.1, but this is version/);
    expect(older.stderr).toMatch(/Passing over/);
    const wrong = run(['dedupe', 'few.txt', '--redis', redis.url.replace(PASSWORD, 'guess-99'), '--work-dir', 'work']);
    expect([wrong.status, /WRONGPASS/.test(wrong.stderr), wrong.stderr.includes('guess-99')]).toEqual([2, true, false]);
  });

  async function withClient(work) {
    const client = new Redis(redis.url);
    await work(client).finally(() => client.disconnect());
  }

  async function expectSmallRun(url) {
    const args = ['dedupe', write('three.txt', 'Anna Smith\nBo Li\nAnna Smyth\n'), '--pairs'];
    workers.push(start(['worker', '--redis', url, '--work-dir', 'work']));
    expect(await start([...args, '--redis', url, '--work-dir', 'work']).ended).toMatchObject({
      status: 0,
      stdout: run(args).stdout,
      stderr: run(args).stderr,
    });
  }

  test('a user without the dangerous commands can work, and one without scripts is told so', () =>
    withClient(async (client) => {
      const user = (name, denied) =>
        client.acl('SETUSER', name, 'on', '>secret', '~gramsieve:*', '&*', '+@all', denied);
      const urlOf = (name) => `redis://${name}:secret@127.0.0.1:${redis.port}`;
      await Promise.all([user('careful', '-@dangerous'), user('unable', '-@scripting')]);
      await expectSmallRun(urlOf('careful'));
      start(['dedupe', 'few.txt', ...shared('other')]);
      const { status, stderr } = await start(['worker', '--redis', urlOf('unable'), '--work-dir', 'other']).ended;
      expect([status, stderr]).toEqual([2, expect.stringMatching(/refused a command: NOPERM/)]);
    }));

  test('jobs are queued again when their list is lost and their hashes stay', () =>
    withClient(async (client) => {
      await client.flushall();
      const coordinator = big();
      let lists = [];
      while (lists.length === 0) lists = await client.keys('*:wait');
      await client.del(lists);
      await startWorker();
      await expectFinished(coordinator);
    }));

  test('a server in cluster mode works if it holds our slot, and is refused by name if not', async () => {
    await redis.stop();
    await redis.resume({
      'cluster-enabled': 'yes',
      'cluster-port': await freePort(),
      'cluster-config-file': path('nodes.conf'),
    });
    await withClient(async (client) => {
      expectOneLineError(await start(['dedupe', 'few.txt', ...shared()]).ended, /is in cluster mode/);
      await client.cluster('ADDSLOTS', ...range(0, 16384));
      while (!(await client.cluster('INFO')).includes('cluster_state:ok'));
      await expectSmallRun(redis.url);
    }).finally(() => redis.stop().then(() => redis.resume()));
  });

  test('a job that keeps failing ends the run with its cause', async () => {
    const coordinator = start(['dedupe', 'few.txt', ...shared()]);
    await until(() => files('manifest.json').length > 0);
    writeFileSync(path(`work/${files('shard-')[0]}`), '');
    await startWorker();
    expect(await coordinator.ended).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/keeps failing \(.*shard-0 is damaged/),
    });
  });
});
