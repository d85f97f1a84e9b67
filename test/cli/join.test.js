import { readdirSync, readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { hasChromium, withPage } from '../support/browser.js';
import { expectOneLineError, until, workspace } from '../support/cli.js';
import { ALPHABETS, Random, randomText, range } from '../support/random.js';

const { path, write, run, start, jsonl } = workspace();
write(
  'people.csv',
  'first;last;zip;note\nAnna;Smith;007;"a;b"\nAna;Smith;007;x\n;;007;blank\n;;007;blank\nAnna;Smith;999;y\nBo;Li;;z\nBo;Li;;z\n',
);
const PEOPLE = ['dedupe', 'people.csv', '-c', 'first', '-c', 'last'];
const groups = (args) => jsonl(args).map(({ group }) => group);

test('dedupe adds a group to each row and passes the rest through; blanks match nothing', () => {
  expect(
    run([...PEOPLE, '--format', 'csv'])
      .stdout.split('\n')
      .slice(0, 3),
  ).toEqual(['group,line,first,last,zip,note', '1,2,Anna,Smith,007,a;b', '1,3,Ana,Smith,007,x']);
  expect(groups(PEOPLE)).toEqual([1, 1, 2, 3, 1, 4, 4]);
  expect(groups([...PEOPLE, '--block', 'zip'])).toEqual([1, 1, 2, 3, 4, 5, 6]);
  expect(groups([...PEOPLE, '--only-duplicates'])).toEqual([1, 1, 1, 4, 4]);
  expect(run(['dedupe', write('apart.txt', 'Anna\nBob\n')]).status).toBe(1);
});

test('--pairs lists the pairs with both rows', () => {
  const pairs = jsonl([...PEOPLE, '--pairs']);
  expect(pairs.map(({ left, right }) => [left, right])).toEqual([
    [0, 1],
    [0, 4],
    [1, 4],
    [5, 6],
  ]);
  expect(pairs[0]).toMatchObject({
    score: 0.9,
    distance: 1,
    leftText: 'Anna Smith',
    rightLine: 3,
    rightRecord: { zip: '007' },
  });
});

test('--unique writes the input back in its own form', () => {
  expect(run([...PEOPLE, '--unique']).stdout).toBe(
    'first;last;zip;note\nAnna;Smith;007;"a;b"\n;;007;blank\n;;007;blank\nBo;Li;;z\n',
  );
  expect(run(['dedupe', write('list.txt', 'Li, Bo\nLI, BO\n=x\n'), '--unique']).stdout).toBe('Li, Bo\n=x\n');
  expect(run(['dedupe', write('bare.csv', '1,Ann\n2,ann\n'), '--no-header', '--unique']).stdout).toBe('1,Ann\n');
  const typed = '{"name":"Ann","n":1.50,"tags":[true,null]}\n';
  expect(run(['dedupe', write('typed.jsonl', `${typed}{"name":"ann"}\n`), '--unique']).stdout).toBe(typed);
});

test('several sources, a saved index among them, are one collection', () => {
  run(['index', write('a.csv', 'name,id\nAnna Smith,1\n'), '-o', 'a.gsi']);
  const [pair] = jsonl(['dedupe', 'a.gsi', write('b.tsv', 'ID\tNAME\n2\tAnna Smyth\n'), '--pairs']);
  expect(pair).toMatchObject({ leftFile: 'a.gsi', rightFile: 'b.tsv', rightRecord: { name: 'Anna Smyth', id: '2' } });
});

test('a saved index keeps its options in a join, unless flags say otherwise', () => {
  write('cased.txt', 'Anna\nANNA\nAnan\n');
  run(['index', 'cased.txt', '--normalize', 'none', '--q', '1', '-o', 'cased.gsi']);
  run(['index', 'cased.txt', '-o', 'folded.gsi']);
  const pairs = (...args) => jsonl(args).map(({ left, right }) => `${left}-${right}`);
  expect(pairs('dedupe', 'cased.gsi', '--pairs', '-k', '0')).toEqual([]);
  expect(pairs('dedupe', 'cased.gsi', '--pairs', '-k', '0', '--normalize', 'fold')).toEqual(['0-1']);
  expect(pairs('dedupe', 'cased.gsi', '--pairs', '--metric', 'jaccard')).toEqual(['0-2']);
  expect(pairs('dedupe', 'cased.gsi', '--pairs', '--metric', 'jaccard', '--q', '3')).toEqual([]);
  expect(pairs('join', 'cased.txt', 'cased.gsi', '-k', '0')).toEqual(['0-0', '1-1', '2-2']);
  expectOneLineError(run(['join', 'folded.gsi', 'cased.gsi']), /--normalize fold, but cased.gsi .* --normalize none/);
});

test('join keeps all, the best or one to one, and can keep the unmatched', () => {
  const files = [
    write('orders.csv', 'buyer,n\nZed,0\nAnna Smyth,1\nAnna Smith,2\nNobody,3\n'),
    write('known.txt', 'Anna Smith\nAna Smith\n'),
  ];
  const joined = (...flags) =>
    jsonl(['join', ...files, '--left-column', 'buyer', '-k', '2', ...flags]).map(
      ({ left, right }) => `${left}-${right}`,
    );
  expect(joined()).toEqual(['1-0', '1-1', '2-0', '2-1']);
  expect(joined('--keep', 'best')).toEqual(['1-0', '2-0']);
  expect(joined('--keep', 'one-to-one', '--unmatched')).toEqual(['0-null', '1-1', '2-0', '3-null']);
  expectOneLineError(run(['join', 'orders.csv']), /two sources/);
});

test('--chunks names files and lines, and --files compares whole files', () => {
  const random = new Random(9);
  const [a, b, c] = range(0, 3).map(() =>
    range(0, 20)
      .map(() => `x${randomText(random, ALPHABETS[5], 60)}x`)
      .join('\n'),
  );
  write('books/one.txt', `${a}\n\n${b}\n`);
  write('books/more/two.txt', `\n${c}\n\n\n${b.replace('e', 'u')}`.replaceAll('\n', '\r\n'));
  write('books/three.txt', `${a}\n\n${b} The end.`);
  write('books/cover.png', Buffer.from('89504e470d0a1a0a0000000d', 'hex'));
  const places = jsonl(['dedupe', 'books', '--chunks']).map(
    ({ group, record }) => `${group} ${record.file}:${record.lines}`,
  );
  expect(places).toEqual([
    '2 books/more/two.txt:24-43',
    '2 books/one.txt:22-41',
    '2 books/three.txt:22-41',
    '3 books/one.txt:1-20',
    '3 books/three.txt:1-20',
  ]);
  expect(run(['dedupe', 'books', '--files'])).toMatchObject({
    stdout: 'group\tfile\n2\tbooks/one.txt\n2\tbooks/three.txt\n',
    stderr: expect.stringContaining('cover.png is not text'),
  });
});

test('Ctrl-C stops a join cleanly, and leaves the old output', async () => {
  write('stopped/out.tsv', 'old');
  const rows = write('same.txt', 'Anna\n'.repeat(30_000));
  const { child, ended } = start(['dedupe', rows, '--pairs', '--threads', '2', '-o', 'stopped/out.tsv']);
  let sightings = 0;
  // The first temporary file is only a brief test that the place can be written.
  await until(() => readdirSync(path('stopped')).length > 1 && ++sightings > 10);
  child.kill('SIGINT');
  expect(await ended).toEqual({ status: 130, stdout: '', stderr: '' });
  expect([readdirSync(path('stopped')), readFileSync(path('stopped/out.tsv'), 'utf8')]).toEqual([['out.tsv'], 'old']);
});

describe.runIf(hasChromium)('the HTML report', () => {
  const HOSTILE = '</script><script>window.ran=1</script><img src=x onerror="window.ran=1">';

  test('shows differences, filters, pages through 10,000 groups, and runs nothing from a row', async () => {
    const random = new Random(4);
    const names = range(0, 9999).map(() => randomText(random, ALPHABETS[5].slice(0, 26), 16));
    write(
      '<b>many.txt',
      [`${HOSTILE} Zoë`, `${HOSTILE} Zoë!`, ...names.flatMap((name) => [name, `${name}7`])].join('\n'),
    );
    expect(run(['dedupe', '<b>many.txt', '-k', '1', '-o', 'report.html']).status).toBe(0);
    await withPage(pathToFileURL(path('report.html')).href, async (page, { errors, requests }) => {
      const shown = () => page.locator('.group').count();
      expect(await page.textContent('h1')).toContain('<b>many.txt');
      expect([await page.textContent('#count'), await shown()]).toEqual(['10,000 of 10,000 groups', 100]);
      await page.click('#more');
      expect(await shown()).toBe(200);
      await page.fill('#filter', names[9998].toUpperCase());
      expect(await page.locator('mark').allTextContents()).toEqual(['7']);
      await page.fill('#filter', '</script><script>');
      expect(await page.locator('.text').allTextContents()).toEqual([`${HOSTILE} Zoë`, `${HOSTILE} Zoë!`]);
      await page.fill('#filter', '');
      expect(await page.locator('.bar').first().innerText()).toMatch(/19,998\s+0.94/);
      await page.click('.bar[data-from="0.97"]');
      expect(await page.textContent('#count')).toBe('1 of 10,000 groups');
      expect([await page.evaluate('window.ran'), errors, requests.length]).toEqual([undefined, [], 1]);
    });
  });

  test('shows the pairs of a join, and the rows without a partner', async () => {
    run([
      'join',
      write('l.txt', 'Anna Smith\nNobody\n'),
      write('r.txt', 'Anna Smyth\n'),
      '--unmatched',
      '-o',
      'join.html',
    ]);
    await withPage(pathToFileURL(path('join.html')).href, async (page) => {
      expect(await page.locator('td.score').allTextContents()).toEqual(['0.900', '0.900', '']);
      expect(await page.getByText('No match', { exact: true }).count()).toBe(1);
      expect(await page.locator('mark').allTextContents()).toEqual(['i', 'y']);
    });
  });
});
