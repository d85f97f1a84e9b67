import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';

const read = (path) => readFileSync(path, 'utf8');
const blocks = (path, language) =>
  [...read(path).matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs'))].map(([, code]) => code);
const PAGES = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

test.each(['README.md', 'docs/api.md'].flatMap((path) => blocks(path, 'js').map((code, i) => [path, i + 1, code])))(
  '%s: example %i prints what it says',
  (_path, _number, code) => {
    const expected = [...code.matchAll(/console\.log\(.*; \/\/ (.*)/g)].map(([, output]) => `${output}\n`).join('');
    const env = { ...process.env, FORCE_COLOR: undefined };
    expect(execFileSync(process.execPath, ['--input-type=module', '-e', code], { encoding: 'utf8', env })).toBe(
      expected,
    );
  },
);

test("the README's npm start prints what it shows", () => {
  const [, query, shown] = /\$ npm start -- "(.*)"\n(.*?)\$ /s.exec(
    blocks('README.md', 'console')[0].replace(/ +#.*/g, ''),
  );
  const env = { ...process.env, NO_COLOR: '1' };
  expect(execFileSync('npm', ['start', '--silent', '--', query, '--format', 'table'], { encoding: 'utf8', env })).toBe(
    shown,
  );
});

test.each(blocks('README.md', 'console').slice(1))('the README prints what it shows: %#', (block) => {
  const [, command, shown] = /^\$ gramsieve (.*?)\n(.*)/s.exec(block);
  const args = ['dist/bin/gramsieve.js', ...command.split(' '), '--format', 'table'];
  const env = { ...process.env, NO_COLOR: '1' };
  expect(execFileSync(process.execPath, args, { encoding: 'utf8', env, stdio: 'pipe' })).toBe(shown);
});

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const links = [...read(page).matchAll(/\]\((?!http)([^)#]+)/g)].map(([, link]) => join(dirname(page), link));
  expect(links.filter((link) => !existsSync(link))).toEqual([]);
});

test('a folder imports only from those above it, and none above formats/ imports node:', () => {
  const order = [...read('docs/architecture.md').matchAll(/^\| `src\/(\w+)`/gm)].map(([, folder]) => folder);
  expect(order.toSorted()).toEqual(
    readdirSync('src')
      .filter((name) => !name.includes('.'))
      .sort(),
  );
  const faults = order.flatMap((folder, level) =>
    readdirSync(`src/${folder}`, { recursive: true })
      .filter((name) => name.endsWith('.ts'))
      .flatMap((name) => [...read(`src/${folder}/${name}`).matchAll(/from '(node:|(?:\.\.\/)+(\w+)\/)/g)])
      .filter(([, source, other]) => (source === 'node:' ? order.indexOf('formats') : order.indexOf(other)) > level)
      .map(([, source]) => `${folder} imports ${source}`),
  );
  expect(faults).toEqual([]);
});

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
