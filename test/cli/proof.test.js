import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { hasChromium, sharedBrowser } from '../support/browser.js';
import { expectOneLineError, workspace } from '../support/cli.js';

const { run, write, path } = workspace();
const browser = sharedBrowser();
const people = write(
  'people.csv',
  'name,phone,who\nAna Ruiz,202 555 0143,a\nAna Ruis,202 555 0143,a\nBen Ott,303 555 0178,b\nBen Ott,303 555 0178,c\nCy Young,404 555 0111,d\nDi Marsh,505 555 0199,d\nEd Quill,,\n',
);
const judged = ['dedupe', people, '--auto', '--ignore', 'who'];

test('--truth gives precision, recall and F1, and names the errors', () => {
  const { stderr, stdout } = run(['dedupe', people, '--auto', '--truth', 'who']);
  expect(stdout).toBe(run(judged).stdout);
  expect(stderr).toContain('precision 0.500, recall 0.500, F1 0.500.');
  expect(stderr).toContain('1 row has no truth');
  expect(stderr).toMatch(
    /wrong matches.*\n {2}1\.000 .*Ben Ott.*line 4.*line 5.*\n.*missed matches.*\n.*Cy Young.*Di Marsh/,
  );
  const other = write('other.csv', 'buyer,who\n"Young, Cy",d\n');
  expect(run(['join', other, people, '--auto', '--truth', 'who']).stderr).toContain('precision 1.000, recall 0.500');
  expectOneLineError(run(['dedupe', people, '--auto', '--truth', 'who', '-c', 'who']), /is the truth/);
  expectOneLineError(run(['dedupe', people, '--auto', '--truth', 'whom']), /no column "whom"/);
});

test("an audit's table, filled in, is a file of decisions that gives the precision", () => {
  const [header, ...rows] = run([...judged, '--audit', '4', '--format', 'csv'])
    .stdout.trim()
    .split('\n');
  expect(rows).toHaveLength(4);
  const answer = (row) => (/Ana.*Ana/.test(row) ? 'y' : /Ben.*Ben/.test(row) ? 'Reject' : '');
  const { stderr } = run([
    ...judged,
    '--decisions',
    write('audit.csv', [header, ...rows.map((row) => answer(row) + row)].join('\n')),
  ]);
  expect(stderr).toContain('Applied 2 decisions.');
  expect(stderr).toContain(
    'precision of 0.500, with a 95% interval from 0.500 to 0.500: 1 of 2 matches checked was wrong.',
  );
  expectOneLineError(
    run([...judged, '--decisions', write('odd.csv', `${header}\nmaybe${rows[0]}\n`)]),
    /line 2 is not a decision/,
  );
});

test.runIf(hasChromium)("so is what an audit's page saves", async () => {
  run([...judged, '--audit', '3', '-o', 'audit.html']);
  await browser.withPage(pathToFileURL(path('audit.html')).href, async (page, { errors }) => {
    for (let at = 0; at < 3; at++)
      await page.click(
        /Ana.*Ana/s.test(await page.textContent('#questions')) ? '#questions .same' : '#questions .different',
      );
    const [download] = await Promise.all([page.waitForEvent('download'), page.click('#save')]);
    await download.saveAs(path('saved.csv'));
    expect(errors).toEqual([]);
  });
  expect(run([...judged, '--decisions', 'saved.csv']).stderr).toMatch(
    /precision of 0\.500.*\n.*Of its 1 near miss checked, 0 were matches/,
  );
});
