import { readFileSync } from 'node:fs';
import { delimiter, dirname } from 'node:path';
import { describe, expect, test } from 'vitest';
import { findDuplicates, readDecisions } from '../../../dist/src/index.js';
import { hasChromium } from '../../support/browser.js';
import { expectOneLineError } from '../../support/cli.js';
import { firmsCsv } from '../../support/firms.js';
import { cardOf, clickAt, drawn, press, reviewing, rowOf } from '../../support/review-browser.js';

const { write, path, exec, run, lines, groupsOf, pairsOf, withReport, review } = reviewing();

write('firms.csv', firmsCsv);
/** Two chains, each of which falls apart without its middle, and a row that matches nothing. */
const CHAINS = [lines('chains.txt', 'Marta', 'Marte', 'Morte', 'Jonas', 'Jonah', 'Jinah', 'Ruth'), '-k', '1'];
const SAVED = ['--decisions', 'saved.csv'];

async function move(page, text, to) {
  await rowOf(cardOf(page, text), text).locator('.move').click();
  await rowOf(cardOf(page, to), to).locator('.take').click();
}

describe.runIf(hasChromium)('editing groups', () => {
  run(['dedupe', ...CHAINS, '-o', 'chains.html']);

  test('the rest of a group holds when a row is taken out or added, and a row that comes later can still join', async () => {
    await review('chains.html', async (page) => {
      await rowOf(page, 'Marte').locator('.take-out').click();
      await move(page, 'Ruth', 'Jonas');
      expect(await page.textContent('#reviewed')).toBe('2 groups decided, not saved yet');
    });
    expect(groupsOf([...CHAINS, ...SAVED])).toEqual([1, 2, 1, 3, 3, 3, 3]);
    expect(groupsOf([CHAINS[0], lines('later.txt', 'Ruths'), '-k', '1', ...SAVED])).toEqual([1, 2, 1, 3, 3, 3, 3, 3]);
  });

  test.each([
    ['.only', [1, 1, 1, 2, 1, 2, 3]],
    ['.both', [1, 1, 1, 1, 1, 1, 2]],
    ['.cancel', [1, 1, 1, 2, 2, 2, 3]],
  ])('a row of another group comes alone or with that group, as chosen: %s', async (choice, groups) => {
    await review('chains.html', async (page) => {
      await move(page, 'Jonah', 'Marta');
      expect(await page.innerText('dialog')).toMatch(/Jonah.*another group, with 2 more rows.*Jonas.*Jinah/s);
      await page.click(`dialog ${choice}`);
    });
    expect(groupsOf([...CHAINS, ...SAVED])).toEqual(groups);
  });

  test('a value is taken out in one decision, and a group is split at its weakest link', async () => {
    const names = ['Greenfield Road', 'Greenfield Roed', 'Grenfeld Roed', 'Grenfeld Roedd'];
    const rows = [
      ...names.flatMap((name) => Array(30).fill(name)),
      ...Array(40).fill('Lisbon'),
      ...Array(20).fill('Lisboa'),
    ];
    const args = [lines('v.csv', 'id,name', ...rows.map((name, id) => `${id},${name}`)), '-c', 'name', '-k', '2'];
    run(['dedupe', ...args, '-o', 'values.html']);
    const saved = await review('values.html', async (page) => {
      expect(await page.locator('.count').allTextContents()).toEqual([
        '40 rows',
        '20 rows',
        ...Array(4).fill('30 rows'),
      ]);
      await press(page, '2js');
    });
    expect(saved.filter((line) => line.startsWith('reject')).length).toBe(2);
    const groups = groupsOf([...args, ...SAVED]);
    expect([0, 30, 60, 90, 120, 160].map((id) => groups[id])).toEqual([1, 1, 2, 2, 3, 4]);
    const records = rows.map((name, id) => ({ id, name }));
    const options = {
      rules: [{ column: 'name', maxEdits: 2 }],
      decisions: await readDecisions(path('saved.csv'), records),
    };
    expect((await findDuplicates(records, options)).map(({ ids }) => ids.length)).toEqual([60, 60, 40, 20]);
  });

  test('earlier decisions are shown, can be changed or removed, and outlast a sort', async () => {
    await review(
      'chains.html',
      async (page) => {
        await rowOf(page, 'Marte').locator('.take-out').click();
        await cardOf(page, 'Jonas').locator('.reject').click();
      },
      'one.csv',
    );
    const sorted = [lines('sorted.txt', 'Jinah', 'Jonah', 'Jonas', 'Marta', 'Marte', 'Morte'), '-k', '1'];
    const { stderr } = run(['dedupe', ...sorted, '--decisions', 'one.csv', '-o', 'two.html']);
    expect(stderr).toMatch(/Applied 4 decisions\./);
    await review('two.html', async (page) => {
      expect(await cardOf(page, 'Marta').innerText()).toMatch(
        /Decided earlier.*An earlier decision says that “Marta”/s,
      );
      await rowOf(cardOf(page, 'Marta'), 'Marte').locator('.add').click();
      expect(await page.innerText('dialog')).toMatch(/contradicts.*“Marte” \(line 5\) are different/s);
      await page.click('dialog .overrule');
      await page.click('#earlier summary');
      await page
        .locator('#earlier li', { hasText: /Jonah.*\/.*Jinah/ })
        .locator('.forget')
        .click();
      expect(await page.textContent('#earlier summary')).toBe('4 earlier decisions, of which you have changed 2');
    });
    expect(groupsOf([...sorted, ...SAVED])).toEqual([1, 1, 2, 3, 3, 3]);
    expect(run(['dedupe', lines('few.txt', 'Marta', 'Morte'), '--decisions', 'one.csv']).stderr).toMatch(
      /1 decision\. 3 stale/,
    );
    const csv = readFileSync(path('one.csv'), 'utf8');
    write('both.csv', csv + csv.split('\n')[1].replace('accept', 'reject'));
    expectOneLineError(
      run(['dedupe', ...CHAINS, '--decisions', 'both.csv']),
      /Marta.*line 1.*Morte.*both accepted and rejected/,
    );
  });

  test('work and its undoing survive a reload, and leaving asks only while it is not saved', async () => {
    await review('chains.html', async (page) => {
      const asked = [];
      page.on('dialog', (dialog) => asked.push(dialog.type()) && dialog.accept());
      const reload = async () => (await page.reload()) && drawn(page);
      for (const name of ['Marta', 'Jonas']) await cardOf(page, name).locator('.reject').click();
      await reload();
      await press(page, 'uuU');
      await page.click('#save');
      await reload();
      expect([asked, await page.textContent('#reviewed')]).toEqual([['beforeunload'], '1 group decided']);
    });
    expect(groupsOf([...CHAINS, ...SAVED])).toEqual([1, 2, 3, 4, 4, 4, 5]);
  });

  test('work is kept by a browser that is slow to register the page', async () => {
    const saved = await review('chains.html', async (page) => {
      // As in Chromium, the first use decides whether the page has its real storage.
      await page.addInitScript(() => {
        const real = Object.getOwnPropertyDescriptor(window, 'localStorage').get;
        let storage;
        const late = Promise.all([navigator.storage.persisted(), new Promise((resolve) => setTimeout(resolve, 200))]);
        const registered = late.then(() => (storage ??= real.call(window)));
        navigator.storage.persisted = () => registered;
        Object.defineProperty(window, 'localStorage', { get: () => (storage ??= { getItem() {}, setItem() {} }) });
      });
      await page.reload();
      await drawn(page);
      await page.click('.reject');
      await page.reload();
      await drawn(page);
    });
    expect(saved[0]).toMatch(/^reject,/);
  });

  test('the commands that saving shows run as they stand, and each save has a name of its own', async () => {
    const table = lines("Ann's list.csv", 'full name,n', '=Anna Smith,1', '=Anna Smyth,2');
    run(['dedupe', table, '-c', 'full name', '-k', '1', '--q', '2', '--no-quotes', '-o', 'ann.html']);
    const shell = (command) =>
      exec('sh', ['-c', command], { env: { PATH: `${dirname(process.execPath)}${delimiter}${process.env.PATH}` } });
    for (const [button, name, groups] of [
      ['.reject', 'decisions.csv', '0 groups'],
      ['.add', 'decisions-2.csv', '1 group'],
    ]) {
      await withReport('ann.html', async (page) => {
        await page.click(button);
        if (await page.isVisible('dialog')) await page.click('dialog .overrule');
        const [download] = await Promise.all([page.waitForEvent('download'), page.click('#save')]);
        await download.saveAs(path(download.suggestedFilename()));
        expect(download.suggestedFilename()).toBe(name);
        await page.locator('.copy').first().click();
        await page.getByText('Copied').waitFor();
        expect(await page.innerText('#saved')).toContain('Saved 1 decision ');
        for (const command of await page.locator('.command').allTextContents())
          expect(shell(command).stderr).toMatch(new RegExp(`Applied 1 decision\\..*${groups}`, 's'));
      });
    }
    expect(readFileSync(path('decisions.csv'), 'utf8')).toMatch(
      /^reject,r\w{16},r\w{16},"'=Anna Smith","'=Anna Smyth"/m,
    );
  });
});

describe.runIf(hasChromium)('questions', () => {
  run(['dedupe', 'firms.csv', '--auto', '-o', 'ask.html']);
  const heading = (page) => page.textContent('#questions h2');

  test('a double click answers one, u takes it back, and the answers teach the next run', async () => {
    await review('ask.html', async (page) => {
      await page.dblclick('#questions .same');
      expect(await heading(page)).toMatch(/^Question 2 /);
      await press(page, 'u?b');
      expect(await heading(page)).toMatch(/^Question 1 /);
      for (let at = 0; at < 8; at++) {
        const [a, b] = await page.locator('#questions .row td.text:nth-child(3)').allTextContents();
        await (at % 2
          ? press(page, a === b ? 'y' : 'n')
          : clickAt(page, `#questions .${a === b ? 'same' : 'different'}`));
      }
      expect(await page.textContent('#reviewed')).toMatch(/^8 of 25 questions answered/);
    });
    expect(run(['dedupe', 'firms.csv', '--auto', ...SAVED]).stderr).toMatch(
      /Applied 8 decisions.*has changed \d{3} other rows.* 60 groups/s,
    );
  });

  test('a click that contradicts an answer says so, and changes nothing unless told to', async () => {
    let ids;
    await review('ask.html', async (page) => {
      const places = await page.locator('#questions .place').allTextContents();
      ids = places.map((place) => Number(place.split(' ')[1]) - 2);
      await page.click('#questions .same');
      await page.fill('#filter', places[0]);
      const card = page.locator('.group').first();
      const parts = card.locator(
        (await card.locator('.row.together', { hasText: new RegExp(`${places[1]}\\D`) }).count()) > 0
          ? '.reject'
          : '.accept',
      );
      await parts.click();
      expect(await page.innerText('dialog')).toMatch(/contradicts.*Your answer to question 1 says .* are the same/s);
      await page.keyboard.press('Escape');
      expect(await card.locator('.badge').textContent()).toBe('Not decided');
      await parts.click();
      await page.click('dialog .overrule');
    });
    const groups = groupsOf(['firms.csv', '--auto', ...SAVED]);
    expect(groups[ids[0]]).not.toBe(groups[ids[1]]);
  });
});

describe.runIf(hasChromium)('editing pairs', () => {
  test('a missed match is added, to a row without a partner and to a lone row', async () => {
    const left = lines('a.csv', 'first,last,address', 'Paige,Patel,18 King Street');
    const right = lines('b.csv', 'first,last,address', 'Tom,Reed,4 Quay Road', 'Omar,Patel,18 King Street');
    run(['join', left, right, '--auto', '-o', 'miss.html']);
    await review('miss.html', (page) => page.locator('.add').first().click());
    expect(pairsOf([left, right, '--auto', ...SAVED])).toEqual([[0, 1]]);
    expect(groupsOf([left, right, '--auto', '-o', '-'])).toEqual([1, 2, 3]);
    run(['dedupe', left, right, '--auto', '-o', 'lone.html']);
    await review('lone.html', (page) => press(page, 'jkm'));
    expect(groupsOf([left, right, '--auto', ...SAVED])).toEqual([1, 2, 1]);
  });

  test('a rejected partner makes way for the next best, or for none, or for any row that is chosen', async () => {
    const args = [
      lines('a.txt', 'Anna Smith'),
      lines('b.txt', 'Anna Smyth', 'Anne Smyth', 'Nan S'),
      '-k',
      '2',
      '--keep',
      'best',
    ];
    run(['join', ...args, '-o', 'join.html']);
    for (const [act, partners, pairs] of [
      [(page) => page.click('.reject'), ['Anne Smyth'], [[0, 1]]],
      [(page) => page.click('.unmatch'), [], []],
      [(page) => move(page, 'Nan S', 'Anna Smith'), ['Nan S'], [[0, 2]]],
    ]) {
      await review('join.html', async (page) => {
        await act(page);
        expect(await page.locator('.row.together .text').allTextContents()).toEqual(partners);
      });
      expect(pairsOf([...args, ...SAVED])).toEqual(pairs);
    }
  });
});
