import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { expectOneLineError, workspace } from '../support/cli.js';

const { run, write, jsonl } = workspace();
const [crm, shop] = ['crm', 'shop'].map((name) => resolve(`test/fixtures/cases/${name}.csv`));
const cards = write('phone.vcf', 'BEGIN:VCARD\nVERSION:3.0\nFN:Ivo Marek\nTEL:555 9999\nTEL:202 555 0178\nEND:VCARD\n');
const names = write('names.csv', 'id,name\n1,Ana Ruiz\n2,Ben Ott\n3,Ana Ruis\n4,Cy Young\n5,Ben Ott\n');

test('files with unlike columns are paired, and --merge writes one table that has every value', () => {
  const { stdout, stderr } = run(['dedupe', crm, shop, cards, '--auto', '--merge']);
  expect(stderr).toContain('Paired: First Name + Last Name = customer = name; E-mail = email; Mobile = phone.');
  expect(stderr).toMatch(/Only in .*shop.csv: town\./);
  expect(stdout.split('\n')).toEqual([
    'First Name,Last Name,E-mail,Mobile,customer,town,name',
    'Una,Kell,una@example.org,202-555-0143,"Kell, Una",Ely,',
    'Ivo,Marek,ivo@example.com,202-555-0178; 555 9999,,,Ivo Marek',
    ',,bo@example.net,,Bo Li,Soham,',
    '',
  ]);
  expectOneLineError(run(['dedupe', crm, shop, '-c', 'email']), /let dedupe --auto pair/);
  expectOneLineError(run(['dedupe', crm, shop, '--auto', '--known', names]), /--known needs new rows of one shape/);
});

test('--same overrules the pairing, and flags name a column as either file does', () => {
  const { stderr } = run(['dedupe', crm, shop, '--auto', '--same', 'Mobile=town', '--same', 'email=']);
  expect(stderr).toContain('Paired: First Name + Last Name = customer; Mobile = town.');
  expect(jsonl(['dedupe', crm, shop, '--auto', '--block', 'email']).map(({ group }) => group)).toEqual([1, 2, 1, 3]);
  expectOneLineError(run(['dedupe', crm, shop, '--auto', '--same', 'E-mail=emial']), /no column "emial"/);
});

test('a list and tables without a header can be among the files', () => {
  const [list, bare] = [
    write('list.txt', 'Ivo Marek\nZed Quill\n'),
    write('bare.csv', '12.50,Una Kell\n3.10,Ola Berg\n7.00,Pia Lund\n'),
  ];
  const wide = write('wide.csv', 'Una Kell,Ely,1\nIvo Marek,Soham,2\n');
  expect(jsonl(['dedupe', list, wide, bare, '--auto', '--no-header']).map(({ group }) => group)).toEqual([
    1, 2, 3, 1, 3, 4, 5,
  ]);
});

test('--mapping gives the key that each dropped row goes to', () => {
  expect(run(['dedupe', names, '-c', 'name', '-k', '1', '--mapping', 'id', '--format', 'csv']).stdout).toBe(
    'from,to\n3,1\n5,2\n',
  );
  expect(jsonl(['dedupe', names, '--auto', '--mapping', 'id', '--survivor', 'max:id'])).toEqual([
    { from: '1', to: '3' },
    { from: '2', to: '5' },
  ]);
});

test('--mapping never gives a key that could mean two things', () => {
  const more = write('more.csv', 'id,name\n1,Cy Young\n');
  expect(jsonl(['dedupe', names, more, '-c', 'name', '-k', '0', '--mapping', 'id'])[1]).toEqual({
    from: '1',
    to: '4',
    from_file: 'more.csv',
    to_file: 'names.csv',
  });
  const flags = ['-c', 'name', '--mapping', 'id'];
  expectOneLineError(
    run(['dedupe', write('twice.csv', 'id,name\n1,Ana\n2,Ana\n2,Ben\n'), ...flags]),
    /line 3 and twice.csv, line 4 have the same key/,
  );
  expectOneLineError(run(['dedupe', write('blank.csv', 'id,name\n1,Ana\n,Ana\n'), ...flags]), /line 3 has no id/);
});

test.each(['csv', 'jsonl'])("--known in %s does not give a deleted group's number to a stranger", (format) => {
  const stranger = write('stranger.csv', 'id,name\n9,Di Marsh\n');
  const lines = run(['dedupe', names, '-c', 'name', '-k', '1', '--format', format]).stdout.split('\n');
  const numberAfter = (gone, ...flags) => {
    const known = write(`known.${format}`, lines.filter((line) => !gone.test(line)).join('\n'));
    return jsonl(['dedupe', stranger, '-c', 'name', '--known', known, ...flags])[0].group;
  };
  expect(numberAfter(/^$/)).toBe(4);
  expect(numberAfter(/Cy Young/)).toBe(4);
  expect(numberAfter(/Cy Young|Ben Ott/, '--next-group', '4')).toBe(4);
});
