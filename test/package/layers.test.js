import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path/posix';
import { expect, test } from 'vitest';

const read = (path) => readFileSync(path, 'utf8');
/** The folders of the table in architecture.md, from the top down. */
const LAYERS = [...read('docs/architecture.md').matchAll(/^\| `((?:src|cli)[\w/]*)`/gm)].map(([, folder]) => folder);
const FIRST_WITH_NODE = LAYERS.indexOf('src/io');
/** Node's side of `#threads`, which a browser never loads, and the place of the file that it starts. */
const FOR_NODE_ONLY = {
  'src/verify/pool/threads.ts': /^(node:|src\/worker-file\.js)/,
  'src/verify/pool/safe-stop.ts': /^node:/,
};
const SOURCES = ['src', 'cli']
  .flatMap((top) => readdirSync(top, { recursive: true }).map((name) => join(top, name)))
  .filter((path) => /\.c?ts$/.test(path));

const layerOf = (path) => LAYERS.findIndex((folder) => path.startsWith(`${folder}/`));
/** The entry points lie loose in `src`, below all its folders. */
const depthOf = (path) => (dirname(path) === 'src' ? LAYERS.indexOf('cli') - 0.5 : layerOf(path));

function wrongImports(path, text) {
  return [...text.matchAll(/(?:from |import ?\(?|require\(|getBuiltinModule\()'((?:\.|node:)[^']+)'/g)]
    .map(([, source]) => (source.startsWith('.') ? join(dirname(path), source) : source))
    .filter((target) => !FOR_NODE_ONLY[path]?.test(target))
    .filter((target) => {
      const depth = target.startsWith('node:') ? FIRST_WITH_NODE : depthOf(target);
      return depth < 0 || depth > depthOf(path);
    });
}

test('every source file is in a layer, and every layer has files', () => {
  expect(SOURCES.filter((path) => depthOf(path) < 0)).toEqual([]);
  expect(LAYERS.filter((_, layer) => !SOURCES.some((path) => layerOf(path) === layer))).toEqual([]);
});

test('a folder imports only from those above it, and none above io imports node:', () =>
  expect(
    SOURCES.flatMap((path) => wrongImports(path, read(path)).map((target) => `${path} imports ${target}`)),
  ).toEqual([]));

test.each([
  ['src/filter/a.ts', "import type { Match } from '../search/ranking.js';"],
  ['src/text/metrics/a.ts', "const { a } = await import('../../io/formats/source.js');"],
  ['src/join/exact/a.ts', "export { judge } from '../auto/judge.js';"],
  ['src/search/a.ts', "import 'node:fs';"],
  ['src/search/a.ts', "import { a } from '../index.js';"],
  ['src/index.ts', "import { a } from '../cli/run.js';"],
  ['cli/a.ts', "import { a } from '../bench/main.js';"],
])('%s may not have: %s', (path, line) => expect(wrongImports(path, line)).toHaveLength(1));

test('no files import each other in a circle, types aside', () => {
  const importsOf = (path) =>
    [...read(path).matchAll(/(?:from |import\()'(\.[^']+)'/g)].map(([, source]) => join(dirname(path), source));
  const done = new Set();
  const visit = (path, trail) => {
    expect(trail).not.toContain(path);
    if (!done.has(path)) for (const other of importsOf(path)) visit(other, [...trail, path]);
    done.add(path);
  };
  for (const entry of ['cli/main', 'src/index', 'src/cluster', 'src/worker']) visit(`dist/${entry}.js`, []);
});
