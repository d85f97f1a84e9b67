import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, expect } from 'vitest';
import { EXECUTABLE } from '../../dist/bench/support/processes.js';

export { EXECUTABLE };

/** A folder for one test file, and ways to run the built command in it. */
export function workspace() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'gramsieve-test-')));
  const children = [];
  afterAll(() => {
    for (const child of children) child.kill('SIGKILL');
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  });
  const environment = (env) => ({
    ...process.env,
    NO_COLOR: undefined,
    FORCE_COLOR: undefined,
    NODE_EXTRA_CA_CERTS: undefined,
    ...env,
  });
  const path = (name) => join(folder, name);

  function write(name, contents) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), contents);
    return name;
  }

  function exec(command, args, { env, ...options } = {}) {
    return spawnSync(command, args, {
      cwd: folder,
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
      env: environment(env),
      ...options,
    });
  }

  const run = (args, { nodeFlags = [], ...options } = {}) =>
    exec(process.execPath, [...nodeFlags, EXECUTABLE, ...args], options);

  function start(args, { env, executable = EXECUTABLE } = {}) {
    const child = spawn(process.execPath, [executable, ...args], { cwd: folder, env: environment(env) });
    children.push(child);
    const running = { child, stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr'])
      child[stream].setEncoding('utf8').on('data', (text) => (running[stream] += text));
    running.ended = once(child, 'close').then(([status]) => ({
      status,
      stdout: running.stdout,
      stderr: running.stderr,
    }));
    return running;
  }

  function jsonl(args, options) {
    const { stdout, stderr, status } = run([args[0], '--format', 'jsonl', ...args.slice(1)], options);
    expect(status, stderr).toBeLessThan(2);
    return stdout
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  }

  return { folder, path, write, exec, run, start, jsonl };
}

export function expectOneLineError({ status, stdout, stderr }, message) {
  expect(stderr).toMatch(message);
  expect({ status, stdout, lines: stderr.trimEnd().split('\n').length }).toEqual({ status: 2, stdout: '', lines: 1 });
}

export async function until(condition) {
  for (const deadline = Date.now() + 60_000; !condition(); await sleep(5)) {
    if (Date.now() > deadline) throw new Error(`Never true: ${condition}`);
  }
}

/** Whether some tests can run. When they cannot, it says so; in CI, which installs what they need, that is a failure. */
export function available(present, what) {
  if (!present && process.env.GRAMSIEVE_REQUIRE_TOOLS) throw new Error(`Missing: ${what}`);
  if (!present) process.stderr.write(`Skipping the tests that need ${what}.\n`);
  return Boolean(present);
}
