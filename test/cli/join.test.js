import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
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

test('pairs printed from their arrays are those printed one by one', () => {
  const names = ['=1+1', '=1+2', 'Zoë, "Z"', 'Zoé, "Z"', '名前\u{1f600}', '名前', ' a\tb', ' a\tc', '=1+1'];
  const cells = names.map((name) => `"${name.replaceAll('"', '""')}"`);
  write('odd.csv', `name,note\n${cells.map((cell, at) => `${cell},${cells.at(-at)}\n`).join('')}`);
  for (const flags of ['-k 1 --format csv', '-k 1 -n 2', '--metric dice --no-escape-formulas --bom']) {
    const args = ['join', 'odd.csv', 'odd.csv', '-c', 'name', ...flags.split(' ')];
    // Every row has a partner, so --unmatched adds no line, and only takes the other way.
    const [direct, plain] = [run(args), run([...args, '--unmatched'])];
    expect(direct.stdout.split('\n').length).toBeGreaterThan(names.length + 2);
    expect([direct.stdout, direct.stderr]).toEqual([plain.stdout, plain.stderr]);
  }
});

const lines = (name, ...rows) => write(name, `${rows.join('\n')}\n`);

test('--add writes every left row with the chosen right columns, and each side is read in its own way', () => {
  const left = lines('l.csv', 'name,phone', 'Ida Berg,1', 'Nobody Here,2');
  const right = lines('r.txt', 'Ida Burg;555;Oslo', 'Tom Vale;556;Rome');
  const reading = [
    '--right-no-header',
    '--right-delimiter',
    ';',
    '--left-column',
    'name',
    '--right-column',
    '1',
    '-k',
    '1',
    '--format',
    'csv',
  ];
  expect(run(['join', left, right, ...reading, '--add', '3']).stdout).toBe(
    'name,phone,3,score\nIda Berg,1,Oslo,0.875\nNobody Here,2,,\n',
  );
  expect(run(['join', left, left, '-c', 'name', '--add', 'phone', '--format', 'csv']).stdout).toMatch(
    /^name,phone,right_phone,score\n/,
  );
  const both = jsonl(['join', left, right, ...reading.slice(0, -2), '--unmatched', '--unmatched-right']);
  expect(both.map((pair) => [pair.left, pair.right])).toEqual([
    [0, 0],
    [1, null],
    [null, 1],
  ]);
});
