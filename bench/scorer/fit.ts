/**
 * `npm run fit-scorer`: fits the networks of `--auto`, and writes them to `src/join/auto/fitted.ts`. It needs the corpora,
 * and PyTorch in the Python that $PYTHON names. The teacher and the scorer are fitted once on all sources, and once without
 * each fold of them. A table's teacher is one that has not seen it, as it will not have seen a user's.
 * With `small` or `large` as its argument, it fits only the network for small tables, or only the others.
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { PROJECT_ROOT } from '../../corpora/folder.js';
import { Random } from '../../corpora/random.js';
import { NETWORKS } from '../../src/join/auto/fitted.js';
import { type Networks, SCORING_NETWORKS } from '../../src/join/auto/model.js';
import { largeExamples, PARTS, smallExamples, strangeExamples } from './collect.js';
import { type Example, encode } from './examples.js';
import { FOLDS, LEFT_OUT_NETWORKS } from './sources.js';

const FOLDER = join(PROJECT_ROOT, 'results/scorer');

/** The networks in each role's ensemble. */
const MEMBERS = { teacher: 1, scorer: SCORING_NETWORKS, small: SCORING_NETWORKS };
/** Keeps glibc from returning each step's arrays to the system, which takes a fifth of a fit. */
const KEEP_MEMORY = { MALLOC_MMAP_THRESHOLD_: String(2 ** 30), MALLOC_TRIM_THRESHOLD_: String(2 ** 32) };

/** The networks that were fitted without a fold. There is no fold with the number FOLDS. */
function ensembleOf(role: string, fold: number): string[] {
  return readFileSync(join(FOLDER, `${role}-${fold}`), 'utf8').split('\n');
}

/** Writes one part of the pairs that a network is fitted on. The scorer has the teacher's tables, and some more. */
async function writePairs(role: string, part: number): Promise<void> {
  const random = new Random(1 + part);
  const kept = join(FOLDER, `tables-${part}`);
  const examples: Example[] =
    role === 'scorer'
      ? deserialize(readFileSync(kept))
      : await (role === 'small' ? smallExamples : largeExamples)(part);
  if (role === 'teacher') writeFileSync(kept, serialize(examples));
  if (role === 'scorer') examples.push(...(await strangeExamples(part)));
  const teachers = Array.from({ length: role === 'scorer' ? FOLDS : 0 }, (_, fold) => ensembleOf('teacher', fold));
  const pieces = examples.map((example) =>
    Buffer.concat(encode(example, teachers[example.fold] ?? random.pick(teachers), random)),
  );
  writeFileSync(join(FOLDER, `${role}-pairs-${part}`), Buffer.concat(pieces));
}

/** Runs `count` commands, as many at a time as there are cores. */
async function runAll(count: number, commandOf: (number: number) => (string | number)[]): Promise<void> {
  let next = 0;
  const work = async (): Promise<void> => {
    while (next < count) {
      const [program, ...args] = commandOf(next++).map(String);
      const [status] = await once(
        spawn(program, args, { stdio: 'inherit', env: { ...process.env, ...KEEP_MEMORY } }),
        'exit',
      );
      if (status !== 0) throw new Error(`${program} ${args.join(' ')} failed.`);
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
}

async function fitAll(roles: (keyof Networks)[]): Promise<void> {
  const python = [process.env.PYTHON ?? 'python3', join(PROJECT_ROOT, 'bench/python/fit_scorer.py')];
  const shipped: Networks = { ...NETWORKS };
  mkdirSync(FOLDER, { recursive: true });
  for (const role of roles) {
    await runAll(PARTS, (part) => [process.execPath, process.argv[1], role, part]);
    await runAll(role === 'small' ? 1 : FOLDS + 1, (number) => [
      ...python,
      join(FOLDER, role),
      FOLDS - number,
      MEMBERS[role],
    ]);
    shipped[role] = ensembleOf(role, FOLDS);
  }
  if (roles.includes('scorer')) {
    const folds = Array.from({ length: FOLDS }, (_, fold) => ({
      teacher: ensembleOf('teacher', fold),
      scorer: ensembleOf('scorer', fold),
    }));
    writeFileSync(LEFT_OUT_NETWORKS, `${JSON.stringify(folds, null, 2)}\n`);
  }
  const lines = Object.entries(shipped).map(
    ([role, networks]) => `  ${role}: [\n${networks.map((network) => `    '${network}',\n`).join('')}  ],\n`,
  );
  writeFileSync(
    join(PROJECT_ROOT, 'src/join/auto/fitted.ts'),
    `// Written by \`npm run fit-scorer\`.\nimport type { Networks } from './model.js';\n\nexport const NETWORKS: Networks = {\n${lines.join('')}};\n`,
  );
}

const [which, part] = process.argv.slice(2);
if (part !== undefined) await writePairs(which, Number(part));
else
  await fitAll(
    which === 'small' ? ['small'] : which === 'large' ? ['teacher', 'scorer'] : ['small', 'teacher', 'scorer'],
  );
