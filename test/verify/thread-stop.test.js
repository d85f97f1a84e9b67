import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { workspace } from '../support/cli.js';

const { exec, write } = workspace();
const LIBRARY = new URL('../../dist/src/index.js', import.meta.url).href;
/** With these, the optimizer's allocation is the first in its thread to ask for a garbage-collection task. */
const FLAGS = ['--allow-natives-syntax', '--no-sparkplug', '--min-semi-space-size=16', '--initial-old-space-size=16'];

function runProgram(body, { flags = [], preload = 'busy-optimizer' } = {}) {
  const preloaded = fileURLToPath(new URL(`../support/${preload}.cjs`, import.meta.url));
  const program = `
    import { cachedDataVersionTag } from 'node:v8';
    import { createPool, findDuplicates, FuzzyIndex } from '${LIBRARY}';
    async function usedPool() {
      const pool = createPool(FuzzyIndex.build(['abc']), { threads: 1 });
      await pool.searchMany(['abd']);
      return pool;
    }
    ${body}`;
  const { status, signal, stdout, stderr } = exec(process.execPath, [...FLAGS, ...flags, write('stop.mjs', program)], {
    env: { NODE_OPTIONS: `--require ${JSON.stringify(preloaded)}` },
  });
  expect({ status, signal }, stderr).toEqual({ status: 0, signal: null });
  return stdout.trim();
}

test.each([
  ['a pool closes', 'await (await usedPool()).close();'],
  ['a join ends', "await findDuplicates(['a', 'b'], { threads: 2 });"],
  ['the program exits with a pool open', 'await usedPool(); process.exit(0);'],
])('the process survives when %s while V8 is still optimizing for a worker', (_, body) => {
  runProgram(body);
});

test.each([[[]], [['--no-incremental-marking-task']]])("closing pools leaves V8's flags %j as they were", (flags) => {
  const body = `
    const before = cachedDataVersionTag();
    const pools = [await usedPool(), await usedPool()];
    await Promise.all(pools.map((pool) => pool.close()));
    console.log(cachedDataVersionTag() === before);`;
  expect(runProgram(body, { flags })).toBe('true');
});

test('a worker requires no ES module, since Node 20 aborts when a thread stops in the middle of that', () => {
  expect(runProgram('await (await usedPool()).close();', { preload: 'list-requires' })).toBe('CommonJS');
});
