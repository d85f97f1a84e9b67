import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { expectOneLineError, workspace } from '../support/cli.js';
import { Random, randomText, range } from '../support/random.js';

const { write, run, jsonl, path } = workspace();
const random = new Random(1);
const prose = (count) =>
  range(0, count)
    .map(() => randomText(random, [...'abcdefghij'], 7))
    .join(' ');
const [copied, question] = [prose(100), prose(13)];
const essay = `Title\r\n\r\n${prose(100)}\r\n${copied}`;
write('essays/a.txt', `\ufeff${essay}`);
write('essays/old/b.txt.gz', gzipSync(copied.toUpperCase()));
write('essays/c.txt', `${prose(80)} ${question}`);
const lines = [prose(60), `${question} ${copied}`, copied].map(
  (text, at) => `{"id": ${at}.0, "text": ${JSON.stringify(text)}}\r\n`,
);
write('train.jsonl', lines.join(''));
write('test.csv', `n,question\n1,Nothing\n2,"${question}?"\n`);
const against = ['--against', 'test.csv', '--against-column', 'question', '--min-words', '13'];

test('files in folders give each passage with its places, and the share that each pair has in common', () => {
  const places = [
    { file: 'essays/a.txt', line: 4, source: 0, start: essay.length - copied.length, end: essay.length },
    { file: 'essays/old/b.txt.gz', line: 1, source: 2, start: 0, end: copied.length },
  ];
  expect(jsonl(['passages', 'essays'])).toEqual([{ passage: 1, words: 100, begins: copied.slice(0, 79), places }]);
  const { stdout, stderr, status } = run(['passages', 'essays']);
  expect([status, stdout.split('\n').length]).toEqual([0, 4]);
  expect(stderr).toContain('49.6% of essays/a.txt and 100.0% of essays/old/b.txt.gz');
  expect(jsonl(['passages', 'essays', '--pairs'])).toMatchObject([
    { left_share: copied.length / essay.length, right_share: 1 },
  ]);
  expect(run(['passages', 'essays', '--min-words', '101']).status).toBe(1);
});

test("a column's cells are texts, with their rows' lines, also from standard input", () => {
  const placesOf = (args, options) =>
    jsonl(['passages', '--text-column', 'text', ...args], options).map(({ places }) =>
      places.map(({ file, line }) => `${file} ${line}`),
    );
  expect(placesOf(['train.jsonl'])).toEqual([['train.jsonl 2', 'train.jsonl 3']]);
  expect(placesOf(['-', ...against], { input: lines.join('') })).toEqual([['standard input 2', 'test.csv 3']]);
  expect(placesOf(['train.jsonl', '--against', 'essays/a.txt'])).toEqual([
    ['train.jsonl 2', 'train.jsonl 3', 'essays/a.txt 4'],
  ]);
});

test('--clean gives the other rows back as they came, and copies or lists the other files', () => {
  const { stdout, stderr } = run(['passages', 'train.jsonl', '--text-column', 'text', ...against, '--clean']);
  expect(stdout).toBe(lines[0] + lines[2]);
  expect(stderr).toMatch(/1 text of --against has under 13 words.*\n.*3 texts against 2: 2 kept, 1 dropped/);
  expect(run(['passages', 'essays', ...against, '--clean']).stdout).toBe('essays/a.txt\nessays/old/b.txt.gz\n');
  const copy = ['passages', 'essays', ...against, '--clean', '-o', 'kept'];
  expect(run(copy).status).toBe(0);
  expect(readdirSync(path('kept'), { recursive: true }).sort()).toEqual(['a.txt', 'old', 'old/b.txt.gz']);
  expect(readFileSync(path('kept/a.txt'))).toEqual(readFileSync(path('essays/a.txt')));
  expectOneLineError(run(copy), /kept is there already/);
});

test('what would find nothing in silence, or lose data, is refused', () => {
  expectOneLineError(run(['passages', 'train.jsonl']), /--text-column\. Its columns are: id, text/);
  expectOneLineError(
    run(['passages', 'essays', '--against', 'test.csv']),
    /--against-column\. Its columns are: n, question/,
  );
  expectOneLineError(run(['passages', 'train.jsonl', '--text-column', 'body']), /no column "body"/);
  expectOneLineError(run(['passages', 'essays', '--clean']), /without --against/);
  const clean = ['passages', 'train.jsonl', '--text-column', 'text', ...against, '--clean'];
  expectOneLineError(run([...clean, '-o', 'train.jsonl']), /also an input/);
  expectOneLineError(run([...clean, 'essays', '-o', 'out.jsonl']), /cannot be written as one/);
  expect(existsSync(path('out.jsonl'))).toBe(false);
  expect(run(['dedupe', 'train.jsonl', '--chunks']).stderr).toContain('gramsieve passages train.jsonl --text-column');
});
