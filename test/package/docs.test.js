import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { workspace } from '../support/cli.js';

const { run, write, path, exec, folder } = workspace();
const read = (path) => readFileSync(path, 'utf8');
const blocks = (path, language) =>
  [...read(path).matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs'))].map(([, code]) => code);
const PAGES = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

test.each(
  ['README.md', 'docs/api.md', 'docs/matcher.md', 'docs/passages.md', 'docs/proof.md'].flatMap((path) =>
    blocks(path, 'js').map((code, i) => [path, i + 1, code]),
  ),
)('%s: example %i prints what it says', (_path, _number, code) => {
  const expected = [...code.matchAll(/console\.log\(.*; \/\/ (.*)/g)].map(([, output]) => `${output}\n`).join('');
  const env = { ...process.env, FORCE_COLOR: undefined };
  expect(execFileSync(process.execPath, ['--input-type=module', '-e', code], { encoding: 'utf8', env })).toBe(expected);
});

test("the README's npm start prints what it shows", () => {
  const [, query, shown] = /\$ npm start -- "(.*)"\n(.*?)\$ /s.exec(
    blocks('README.md', 'console')[0].replace(/ +#.*/g, ''),
  );
  const env = { ...process.env, NO_COLOR: '1' };
  expect(execFileSync('npm', ['start', '--silent', '--', query, '--format', 'table'], { encoding: 'utf8', env })).toBe(
    shown,
  );
});

const SHOWN = PAGES.flatMap((page) =>
  blocks(page, 'console').flatMap((block) => {
    const [, command, shown] = /^\$ gramsieve (\w+ examples\/.*?)\n(.*)/s.exec(block) ?? [];
    return command === undefined ? [] : [[page, command, shown]];
  }),
);

test.each(SHOWN)('%s shows what this prints: %s', (_, command, shown) => {
  const args = command.match(/(["']).*?\1|\S+/g).map((word) => word.replace(/^(["'])(.*)\1$/, '$2'));
  expect(run([...args, '--format', 'table'], { cwd: '.' }).stdout).toBe(shown);
});

/** As GitHub names a heading. */
const anchorsOf = (path) =>
  read(path)
    .match(/(?<=^#+ ).*/gm)
    .map((heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );

test.each(PAGES)('the links and source paths of %s lead somewhere', (page) => {
  const broken = [...read(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)].filter(([, link, anchor]) => {
    const target = link === '' ? page : join(dirname(page), link);
    return !existsSync(target) || (anchor !== '' && !anchorsOf(target).includes(anchor));
  });
  const paths = read(page).match(/(?<=`)(src|cli|test|scripts)\/[\w./-]*(?=`)/g) ?? [];
  expect([...broken.map(([link]) => link), ...paths.filter((one) => !existsSync(one))]).toEqual([]);
});

test("the guide's program writes what its commands do", () => {
  const guide = readFileSync('docs/guide.md', 'utf8');
  const [header, ...rows] = readFileSync('examples/customers.csv', 'utf8').trim().split('\n');
  const twice = ['Kiln Yard Pottery,31 Kiln Yard,(202) 555-0190', 'Kiln Yard Pottery Co,31 Kiln Yard,202 555 0190'];
  write('sites.csv', `${[header, ...rows.slice(0, 4), ...twice].join('\n')}\n`);
  write('june.csv', `${header}\n${rows[4]}\nNew Moon Cafe,2 Dock Street,(404) 555-0199\n`);
  write('keyed.csv', `id,${header}\n1,${rows[0]}\n2,${rows[1]}\n`);
  write('today.csv', `id,${header}\n3,${rows[3]}\n`);
  const [a, b] = new Set(run(['dedupe', 'sites.csv', '--auto', '--format', 'html']).stdout.match(/\br[0-9a-f]{16}\b/g));
  write('decisions.csv', `decision,left,right\nreject,${a},${b}\n`);
  const read = (name, ...columns) =>
    readFileSync(path(name), 'utf8')
      .split('\n')
      .map((line) => line.split(',').filter((_, at) => !columns.includes(at)));
  for (const [, command] of guide.matchAll(/^\$ gramsieve (.*)/gm))
    expect(run(command.split(' ')).status, command).toBe(0);
  // The commands also write each row's line, and in groups.csv its survivor.
  const expected = [read('clean.csv'), read('groups.csv', 1, 2), read('june-groups.csv', 1)];
  write('node_modules/.keep', '');
  symlinkSync(resolve('.'), path('node_modules/gramsieve'));
  execFileSync('rm', ['clean.csv', 'groups.csv', 'june-groups.csv', 'review.html'], { cwd: folder });
  const [form, program] = blocks('docs/guide.md', 'js');
  const asked = `${form}console.log(warningFor({ name: 'Elm Row Bakery', address: '7 Elm Row' }));`;
  expect(exec(process.execPath, [write('form.mjs', asked)]).stdout).toBe(
    'We may have this one already, as number 3.\n',
  );
  expect(exec(process.execPath, [write('guide.mjs', program)]).stderr).toBe('');
  expect([read('clean.csv'), read('groups.csv'), read('june-groups.csv')]).toEqual(expected);
  expect(readFileSync(path('review.html'), 'utf8')).toContain(a);
});
