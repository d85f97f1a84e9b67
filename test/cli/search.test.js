import { linkSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import stringWidth from 'string-width';
import { describe, expect, test } from 'vitest';
import { isInstalled } from '../../dist/bench/support/processes.js';
import { available, EXECUTABLE, expectOneLineError, workspace } from '../support/cli.js';
import { range } from '../support/random.js';

const { path, write, exec, run, jsonl } = workspace();
const NAMES = 'Arnold Schwarzenegger\nMeryl Streep\n\nMarlon Brando\n007\n1e3\nhelp\n-x\n-\n';

write('names.txt', NAMES);

write('cities.csv', 'id,Name,country,people\n1,Paris,US,25000\n2,Paris,FR,2100000\n3,Parys,ZA,\n4,Zürich,CH,400000\n');

const texts = (args, options) => jsonl(['search', ...args], options).map(({ text }) => text);

test('a list, a gzipped list, standard input and a saved index give one answer', () => {
  const expected = [{ query: 'Marlon Brandi', id: 2, text: 'Marlon Brando', score: 12 / 13, distance: 1, line: 4 }];
  expect(run(['index', 'names.txt', '-o', 'names.gsi']).status).toBe(0);
  for (const source of ['names.txt', write('names.gz', gzipSync(NAMES)), 'names.gsi']) {
    expect(jsonl(['search', source, 'Marlon Brandi'])).toEqual(expected);
    expect(jsonl(['search', '-', 'Marlon Brandi'], { input: readFileSync(path(source)) })).toEqual(expected);
  }
  expect(jsonl(['info', 'names.gsi', '--verify'])[0]).toMatchObject({
    formatVersion: 4,
    rows: 8,
    q: 3,
    normalize: 'fold',
    sources: ['names.txt'],
  });
});

test('it works where there is no WebAssembly', () => {
  const args = ['names.txt', 'Marlon Brandi', '--filter', 'all-grams', '--algorithm', 'looped'];
  expect(texts(args, { nodeFlags: ['--import', 'data:text/javascript,delete globalThis.WebAssembly'] })).toEqual([
    'Marlon Brando',
  ]);
});

test('queries stay as typed', () => {
  expect(texts(['names.txt', '-k', '0', '007', '1e3', '-', 'help', '--', '-x'])).toEqual([
    '007',
    '1e3',
    '-',
    'help',
    '-x',
  ]);
});

test('with no bound, it falls back to words, and then names the nearest row', () => {
  expect(run(['search', 'names.txt', 'schwarzeneger'])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('Arnold'),
    stderr: expect.stringContaining('--match words'),
  });
  expect(run(['search', 'names.txt', 'Merrill Stripes'])).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('nearest row is "Meryl Streep"'),
  });
  // The first is within the prefilter's wider bound, and the second needs the whole index.
  expect(run(['search', 'names.txt', 'Meryl Stxxxx']).stderr).toContain('nearest row is "Meryl Streep", 4 edits away');
  expect(run(['search', 'names.txt', 'Meryxxxxxxxx']).stderr).toContain('nearest row is "Meryl Streep", 8 edits away');
  expect(run(['search', 'names.txt', 'schwarzeneger', '-k', '2'])).toMatchObject({ status: 1, stdout: '', stderr: '' });
});

test('the other kinds of search have flags', () => {
  expect(texts(['names.txt', 'Merrill Stripes', '--nearest', '-n', '1'])).toEqual(['Meryl Streep']);
  expect(jsonl(['search', 'names.txt', 'Brando M', '--most-shared'])).toMatchObject([
    { text: 'Marlon Brando', shared: 4 },
  ]);
  expect(
    texts(['names.txt', 'amrlon', '--match', 'prefix', '--metric', 'osa', '-k', '1', '--algorithm', 'dsk']),
  ).toEqual(['Marlon Brando']);
  expect(run(['search', 'names.txt', 'Meril Streep', '-k', '1', '--explain']).stderr).toMatch(
    /N = 14, Sarawagi-Kirpal T = 11/,
  );
});

test('a file of queries gives the same output on any number of threads', () => {
  const rows = write(
    'many.txt',
    range(0, 3000)
      .map((i) => `row ${i * 7}`)
      .join('\n'),
  );
  const [one, two] = ['1', '2'].map(
    (threads) => run(['search', rows, '--queries', rows, '-k', '1', '--threads', threads]).stdout,
  );
  expect([one.split('\n').length > 3000, one === two]).toEqual([true, true]);
});

test('a table is searched by its plain column, with weights and filters, and a saved one keeps its records', () => {
  expect(run(['index', 'cities.csv', '--weight', 'PEOPLE', '-o', 'cities.gsi']).stderr).toMatch(
    /using the column "Name"/,
  );
  for (const source of [['cities.csv', '--weight', 'people'], ['cities.gsi']]) {
    const countries = (...flags) =>
      jsonl(['search', ...source, 'paris', ...flags]).map(({ record, line }) => record.country + line);
    expect(countries()).toEqual(['FR3', 'US2', 'ZA4']);
    expect(countries('--where', 'country=US', '--where', 'country=ZA')).toEqual(['US2', 'ZA4']);
    expect(countries('--where', 'country=US', '--where', 'id=3')).toEqual([]);
  }
  expect(texts(['cities.gsi', 'paris fr', '--column', ' name ', '--column', '3', '-k', '0'])).toEqual(['Paris FR']);
  expect(run(['search', 'cities.gsi', 'zurich']).stdout).toBe(
    'query\t_id\tdistance\tscore\tline\tid\tName\tcountry\tpeople\nzurich\t3\t0\t1\t5\t4\tZürich\tCH\t400000\n',
  );
});

test('a saved index keeps its normalization and weights when another column is searched', () => {
  write('twins.csv', 'name,city,size\nAnn,Oslo,1\nBob,Oslo,9\nCy,OSLO,5\n');
  run(['index', 'twins.csv', '--normalize', 'none', '--weight', 'size', '-o', 'twins.gsi']);
  expect(jsonl(['search', 'twins.gsi', 'Oslo', '-c', 'city', '-k', '0']).map(({ id }) => id)).toEqual([1, 0]);
});

test('rows answers Many-Criteria and Similarity queries', () => {
  const ids = (...flags) => jsonl(['rows', 'cities.csv', ...flags]).map(({ id, met }) => [id, met]);
  expect(ids('--where', 'name=Paris', 'country=FR', '--where', 'country=Atlantis', '--at-least', '1')).toEqual([
    [0, 1],
    [1, 2],
  ]);
  expect(ids('--where', 'name=Paris', '--where', 'country=FR', '--best')).toEqual([[1, 2]]);
  expect(ids('--like', '0', '3', '--at-least', '1')).toEqual([
    [0, 4],
    [1, 1],
    [3, 4],
  ]);
  expect(run(['rows', 'cities.csv', '--where', 'name=Rome', '--best']).status).toBe(1);
});

test.each([
  [['search', 'nope.txt', 'a'], /Cannot read nope.txt: no such file/],
  [['search', '.', 'a'], /it is a folder/],
  [['search', 'names.txt'], /needs a source and a query/],
  [['search', 'names.txt', 'a', '--nope'], /Unknown argument: nope/],
  [['search', 'names.txt', 'a', '-k', '1.5'], /--max-edits cannot be 1.5/],
  [['search', 'names.txt', 'a', '-k', '1', '--min-score', '1'], /cannot be used together/],
  [['search', 'names.txt', 'a', '--metric', 'dice', '--match', 'words'], /only whole texts/],
  [['search', 'names.txt', 'a', '--encoding', 'klingon'], /encoding cannot be "klingon"/],
  [
    ['search', 'cities.csv', 'a', '--column', 'nmae'],
    /cities.csv has no column "nmae". Its columns are: id, Name, country, people\./,
  ],
  [['search', 'cities.csv', 'a', '--column', 'name', '--weight', 'country'], /weight on line 2 is "US"/],
  [['search', write('two.csv', 'city,country\nOslo,Norway\n'), 'a'], /--column. Its columns are: city, country/],
  [['search', write('bad.gsi', 'Anna\n'), 'a'], /not a gramsieve index/],
  [['rows', 'cities.csv', '--where', 'land=FR', '--best'], /no column "land"/],
  [['index', 'names.txt', 'cities.csv', '-o', 'x.gsi'], /one shape/],
  [['frob'], /no command "frob"/],
])('%j gets one clear line', (args, message) => expectOneLineError(run(args), message));

test('-o never overwrites an input, under any name', () => {
  linkSync(path('names.txt'), path('alias.txt'));
  for (const args of [
    ['index', 'names.txt'],
    ['dedupe', 'names.txt'],
    ['search', 'cities.csv', '--queries', 'names.txt'],
    ['dedupe', '.', '--files'],
  ]) {
    expectOneLineError(run([...args, '-o', 'alias.txt']), /also an input/);
  }
  expect(readFileSync(path('names.txt'), 'utf8')).toBe(NAMES);
});

test('help has examples, and a closed pipe is quiet', () => {
  for (const command of ['search', 'index', 'dedupe', 'join', 'rows', 'info', 'worker']) {
    expect(run([command, '--help'])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(`  gramsieve ${command} `),
    });
  }
  const script = '"$0" "$1" dedupe same.txt --pairs | head -n 1';
  write('same.txt', 'Anna\n'.repeat(9000));
  expect(exec('bash', ['-o', 'pipefail', '-c', script, process.execPath, EXECUTABLE])).toMatchObject({
    status: 0,
    stderr: '',
  });
});

describe("users' text stays text", () => {
  const AWKWARD = [
    'tab\there',
    'say "hi"',
    'two\r\nlines',
    ' padded, ',
    '\\N',
    'bell\x07\x1b[31m\x9b\u202e',
    '北京市',
    '=1+1',
    '-2+3',
    '@x',
    '-1.5',
  ];
  const everything = ['search', write('awkward.json', JSON.stringify(AWKWARD)), 'x', '--min-score', '0'];
  const inOrder = (rows) => rows.sort((a, b) => a.id - b.id).map(({ text }) => text);

  test.each([
    ['csv', ','],
    ['tsv', '\t'],
  ])('%s round-trips, and disarms formulas unless told not to', (format, delimiter) => {
    const printed = (...flags) =>
      inOrder(parse(run([...everything, '--format', format, ...flags]).stdout, { delimiter, columns: true }));
    expect(printed('--no-escape-formulas')).toEqual(AWKWARD);
    expect(printed().slice(-4)).toEqual(["'=1+1", "'-2+3", "'@x", '-1.5']);
    run([...everything, '--no-escape-formulas', '-o', `again.${format}`]);
    expect(texts([`again.${format}`, 'x', '--min-score', '0']).sort()).toEqual(AWKWARD.toSorted());
  });

  test('JSON round-trips, and the table lines up and escapes', () => {
    expect(inOrder(JSON.parse(run([...everything, '--format', 'json']).stdout))).toEqual(AWKWARD);
    expect(run([...everything, '--format', 'table']).stdout).toContain('bell\\u0007\\u001b[31m\\u009b\\u202e');
    const lines = run([
      'search',
      write('wide.csv', 'name,id\n北京市,1\nabc,2\n😀e\u0301,3\n'),
      'x',
      '--min-score',
      '0',
      '--format',
      'table',
    ])
      .stdout.trim()
      .split('\n');
    expect(new Set(lines.slice(1).map((line) => stringWidth(line))).size).toBe(1);
  });

  describe.runIf(available(process.platform === 'linux' && isInstalled('script'), "util-linux's script"))(
    'on a terminal',
    () => {
      const onTerminal = (args, env) =>
        exec(
          'script',
          ['-qec', [process.execPath, EXECUTABLE, ...args].map((arg) => `'${arg}'`).join(' '), '/dev/null'],
          { env: { TERM: 'xterm', ...env } },
        ).stdout;

      test('the table is the default, and colours the match unless NO_COLOR is set', () => {
        const args = ['search', 'names.txt', 'brandi', '--match', 'substring', '-k', '1'];
        expect(onTerminal(args)).toContain('Marlon \x1b[1m\x1b[32mBrando');
        expect(onTerminal(args, { NO_COLOR: '1' })).toMatch(
          /^distance {2}score {2}line {2}text\r\n +1 {2}0.833 +4 {2}Marlon Brando\r\n$/,
        );
      });

      test.each(['table', 'csv', 'tsv', 'jsonl'])('no control character comes through %s', (format) => {
        const shown = onTerminal([...everything, '--format', format], { NO_COLOR: '1' });
        expect([
          shown.includes('bell'),
          ...['\x07', '\x1b', '\x9b', '\u202e'].filter((character) => shown.includes(character)),
        ]).toEqual([true]);
      });

      test('long work shows a bar with the time left', () => {
        const rows = write(
          'long.txt',
          range(0, 300_000)
            .map((i) => (i * 7919).toString(36).padEnd(8, 'x'))
            .join('\n'),
        );
        expect(onTerminal(['dedupe', rows, '-k', '2', '-o', 'groups.tsv'])).toMatch(
          /Comparing [█░]{30} \d+%, \d+\w+ left/,
        );
      });
    },
  );
});

test('search takes several sources, and hints in every mode', () => {
  const files = [write('a.txt', 'Nora Quill\n'), write('b.txt', 'Nora Quil\n')];
  expect(jsonl(['search', ...files, 'Nora Quill']).map(({ file }) => file)).toEqual(files);
  expect(run(['search', files[0], '--', files[1], 'x']).stderr).toContain('Nothing matches "b.txt"');
  for (const match of ['prefix', 'typeahead'])
    expect(run(['search', files[0], 'ra Quil', '--match', match, '-k', '0']).stderr).toContain(
      '"Nora Quill" matches in a part',
    );
});

test('hints name a closer row or a part, on standard error, and never a stranger', () => {
  const people = write('people.txt', 'Quill, Nora\nNora Quinn\n');
  const closer = run(['search', people, 'Nora Quill']);
  expect(closer.stdout).toMatch(/^[^\n]*\n[^\n]*Nora Quinn\n$/);
  expect(closer.stderr).toMatch(/"Quill, Nora" matches word by word \(--match words\)/);
  expect(run(['search', people, 'Nora Quill', '-k', '2']).stderr).toBe('');
  const firms = write('han.txt', '北京晨光科技有限公司\nカメラ\n');
  expect(run(['search', firms, '晨光科技'])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/北京晨光.*substring/),
  });
  expect(run(['search', firms, 'zzzz']).stderr).toMatch(/Nothing matches "zzzz"\. [^"]*--transliterate\.\n$/);
});

test('a column reaches into nested JSON, also in a saved index, and the records stay whole', () => {
  const items = [
    { title: 'Salt Roads', author: { last: 'Vance' } },
    { title: 'x', author: [{ last: 'Vancy' }] },
    { title: 'y' },
  ];
  const books = write('books.json', JSON.stringify(items));
  run(['index', books, '-c', 'author.last', '-o', 'books.gsi']);
  for (const source of [[books, '-c', 'author.last'], ['books.gsi']])
    expect(jsonl(['search', ...source, 'vance']).map(({ text, record }) => [text, Object.keys(record)])).toEqual(
      ['Vance', 'Vancy'].map((text) => [text, ['title', 'author']]),
    );
  expect(JSON.parse(run(['dedupe', books, '-c', 'author.last', '-k', '1', '--unique']).stdout)).toEqual(
    items.toSpliced(1, 1),
  );
  expectOneLineError(run(['search', books, 'a', '-c', 'author.first']), /no column "author.first"/);
});

test('--match ranked gives the best rows of a list or a saved index, and --nearest takes a bound', () => {
  write('schools.txt', 'The University of Chicago\nUniversity of Michigan\nHard Drive\n');
  run(['index', 'schools.txt', '-o', 'schools.gsi']);
  for (const source of ['schools.txt', 'schools.gsi']) {
    const found = jsonl(['search', source, 'the university of michigan', 'harddrive', '--match', 'ranked', '-n', '1']);
    expect(found.map(({ id, distance }) => [id, distance])).toEqual([
      [1, undefined],
      [2, undefined],
    ]);
  }
  expect(run(['search', 'schools.txt', 'zzzqqq', '--match', 'ranked']).status).toBe(1);
  expect(jsonl(['search', 'schools.txt', 'Hard Drove', '--nearest', '-k', '5']).map(({ id }) => id)).toEqual([2]);
});
