/** What a literature search yields: RIS, BibTeX, PubMed's format and Web of Science's. */
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { workspace } from '../support/cli.js';
import { recordsOf } from '../support/contents.js';
import { expectRejection } from '../support/expect.js';

const { write, run, jsonl } = workspace();
const [nbib, wos, scopus] = ['pubmed.nbib', 'wos.txt', 'scopus.bib'].map((name) =>
  resolve(`test/fixtures/cases/${name}`),
);
const textOf = (path) => readFileSync(path, 'utf8');
const ris = (...lines) => `TY  - JOUR\n${lines.map((line) => `${line.replace(' ', '  - ')}\n`).join('')}ER  - \n`;

const PAPER = {
  title: 'Moss on slate roofs',
  journal: 'Roof ecology',
  year: '2019',
  volume: '4',
  number: '2',
  pages: '12-19',
  doi: '10.5555/re.12',
  abstract: 'It grows.',
};
const SPELLINGS = {
  'a.ris': ris(
    'TI Moss on slate roofs',
    'AU Kell, Una',
    'JF Roof ecology',
    'JO Roof Ecol',
    'PY 2019',
    'VL 4',
    'IS 2',
    'SP 12',
    'EP 19',
    'DO 10.5555/re.12',
    'AB It grows.',
  ),
  'b.bib':
    '@article{k, title={Moss on slate roofs}, author={Kell, Una}, journal={Roof ecology}, year=2019, volume=4, number=2,\n' +
    ' pages={12--19}, doi={10.5555/re.12}, abstract={It grows.}}\n',
  'c.nbib':
    'PMID- 1\nVI  - 4\nIP  - 2\nDP  - 2019 Mar 3\nTI  - Moss on slate\n      roofs\nPG  - 12-19\nLID - S01 [pii]\n' +
    'LID - 10.5555/re.12 [doi]\nAB  - It grows.\nFAU - Kell, Una\nAU  - Kell U\nTA  - Roof Ecol\nJT  - Roof ecology\nAID - 10.5555/re.12 [doi]\n',
  'd.txt':
    'FN Clarivate Analytics Web of Science\nVR 1.0\nPT J\nAU Kell, U\nAF Kell, Una\nTI Moss on slate\n   roofs\nSO Roof ecology\n' +
    'AB It grows.\nPY 2019\nVL 4\nIS 2\nBP 12\nEP 19\nDI 10.5555/re.12\nER\n\nEF',
};

test('all four formats go into one run, under the same column names', () => {
  const files = Object.entries(SPELLINGS).map(([name, text]) => write(name, text));
  const rows = jsonl(['dedupe', ...files, '-c', 'doi', '-k', '0']);
  expect(rows).toMatchObject(Array(4).fill({ group: 1, record: { ...PAPER, author: 'Kell, Una' } }));
});

test('--auto finds the paper that PubMed and Web of Science both have', () =>
  expect(
    jsonl(['dedupe', nbib, wos, '--auto']).map(({ group, record }) => [record.author, record.title, group]),
  ).toEqual([
    ['Kell, Una; Marek, Ivo', 'Moss growth on slate roofs over four winters.', 1],
    ['Li, Bo', 'Eels of the fens.', 2],
    ['Kell, U; Marek, I', 'Moss growth on slate roofs over four winters', 1],
    ['Quill, N', 'Tides and lichens', 3],
  ]));

test.each([
  [['JF Fen studies'], { journal: 'Fen studies' }],
  [['JO Fen Stud'], { journal: 'Fen Stud' }],
  [['JO Fen Stud', 'T2 Fen studies'], { journal: 'Fen studies', 'short journal': 'Fen Stud' }],
  [['BT The fens'], { title: 'The fens', booktitle: 'The fens' }],
  [['TI Eels', 'BT The fens'], { title: 'Eels', journal: 'The fens', booktitle: 'The fens' }],
])("RIS's %j", async (lines, record) => expect(await recordsOf(ris(...lines))).toEqual([{ type: 'JOUR', ...record }]));

test("a field's name may have spaces, as Scopus writes it", async () =>
  expect(await recordsOf(scopus)).toMatchObject([
    { title: 'Moss on slate roofs', 'funding_text 1': 'Funded by the Fen Trust' },
    { title: 'Eels of the fens' },
  ]));

test("Scopus's heading is passed over, and its keys may have commas and spaces", async () =>
  expect(
    await recordsOf('Scopus\nEXPORT DATE: 01 May 2024\n\n@ARTICLE{Fen Trust,T2019,\n\ttitle = {Eels}\n}\n'),
  ).toEqual([{ 'citation key': 'Fen Trust,T2019', 'entry type': 'article', title: 'Eels' }]));

test.each([
  '% sent by me@example (work)',
  'Write to me@example{work}',
  'Found @ home (twice)',
  '@ home (twice)',
  '@comment{ask me@example (work), or see @book{x}}',
])('the comment "%s" starts no entry', async (comment) => {
  const entry = '@book{k, title = {Eels}}\n';
  expect((await recordsOf(`${entry}${comment}\n${entry}`)).map(({ title }) => title)).toEqual(['Eels', 'Eels']);
});

test('--unique makes one Web of Science file of two, with one head and one end', () => {
  const second = write('more.txt', textOf(wos).replace('Tides and lichens', 'Frost and ferns'));
  const { stdout } = run(['dedupe', wos, second, '-c', 'title', '--unique']);
  expect(stdout.match(/^\ufeff?(FN|VR|EF|TI \w+)/gm)).toEqual([
    '\ufeffFN',
    'VR',
    'TI Moss',
    'TI Tides',
    'TI Frost',
    'EF',
  ]);
});

test.each([
  [textOf(nbib).replace('PMID- 10000002\n', ''), /line 1 starts an entry that has two titles/],
  [textOf(wos).replace('PT J\nAU Quill', 'AU Quill'), /line 13 ends an entry that has no start/],
])('an entry that lost its start is not swallowed: %#', (text, message) =>
  expectRejection(recordsOf(text), 'MALFORMED_INPUT', message),
);

test.each(Object.entries(SPELLINGS))('ten million blank lines in %s do no harm', async (_, text) => {
  const [entry, blanks] = [text.replace(/EF$/, ''), '\n'.repeat(10_000_000)];
  expect(await recordsOf(entry + blanks + entry)).toMatchObject([PAPER, PAPER]);
});

test.each([
  'TY  - JOUR\nPY  - 2021\nTI\u00a0 - Tides\nAU  \u2013 Reed\nER  - \n',
  'PMID- 1\n\x1b[1mDP  - 2021\x1b[0m\nTI\u00a0 - Tides\nAU  \u2013 Reed\n',
  'PT J\nPY 2021\nTI\u00a0Tides\nAU Reed\nER\n',
])('a tag may have the spaces, dashes and colours of pasted text: %#', async (text) =>
  expect(await recordsOf(text)).toMatchObject([{ year: '2021', title: 'Tides', author: 'Reed' }]),
);
