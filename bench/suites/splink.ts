/** `--auto` beside Splink 4, in the Python that $PYTHON names, on tables of people. Each runs as a whole process. */
import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { corpusPath, PROJECT_ROOT } from '../../corpora/folder.js';
import { type Folder, loadLabelledTable } from '../../corpora/labelled.js';
import { accuracyOfLabels } from '../support/accuracy.js';
import { type Cell, printTable } from '../support/report.js';

const PYTHON = process.env.PYTHON ?? 'python3';

/** What a user of Splink has to say: each column's comparison, the blocking rules, of which the first two train, and rules that only matches meet. */
const RECIPES: [name: string, folder: Folder, roles: string, blocks: string, sure: string][] = [
  [
    'fake-1000',
    'labelled',
    'first_name:name surname:name dob:date city:exact email:email',
    'first_name,surname dob surname first_name email',
    'first_name,surname,dob email',
  ],
  [
    'febrl3',
    'labelled',
    'given_name:name surname:name date_of_birth:text soc_sec_id:text street_number:exact postcode:exact address_1:text suburb:text',
    'date_of_birth postcode soc_sec_id given_name surname',
    'soc_sec_id given_name,surname,date_of_birth',
  ],
  [
    'historical-50k',
    'labelled',
    'first_name:name surname:name dob:date postcode_fake:postcode birth_place:exact occupation:exact',
    'first_name,surname dob surname,birth_place postcode_fake',
    'first_name,surname,dob postcode_fake,surname',
  ],
  [
    'rldata10000',
    'labelled',
    'fname_c1:name lname_c1:name by:exact bm:exact bd:exact',
    'fname_c1,lname_c1 by,bm,bd fname_c1,by lname_c1,by',
    'fname_c1,lname_c1,by,bm lname_c1,by,bm,bd',
  ],
  [
    'people-2',
    'varied',
    'first:name last:name email:email phone:text address:text city:exact born:date',
    'first,last born email phone last',
    'first,last,born email',
  ],
];

/** Prints what `run_splink.py` does. */
const OURS = `
  import { findDuplicateRecords, openSource } from 'gramsieve';
  const source = await openSource(process.argv[1]);
  const records = [];
  for await (const { cells } of source) records.push(Object.fromEntries(cells.map((cell, at) => [source.columns[at], cell])));
  const labels = [...records.keys()];
  for (const { ids } of await findDuplicateRecords(records)) for (const id of ids) labels[id] = ids[0];
  console.log(JSON.stringify({ labels, kilobytes: process.resourceUsage().maxRSS }));`;

function measure(truth: number[], program: string, args: string[]): Cell[] {
  const start = performance.now();
  const { labels, kilobytes } = JSON.parse(
    execFileSync(program, args, { cwd: PROJECT_ROOT, encoding: 'utf8', maxBuffer: 2 ** 28 }),
  );
  return [
    accuracyOfLabels(labels, truth).f1.toFixed(3),
    ((performance.now() - start) / 1000).toFixed(1),
    Math.round(kilobytes / 1024),
  ];
}

export async function splink(): Promise<void> {
  if (spawnSync(PYTHON, ['-c', 'import splink']).status !== 0) {
    console.log(`\n"splink" is skipped, since ${PYTHON} lacks splink. PYTHON names another.`);
    return;
  }
  const listOf = (text: string, separator: string): string[][] => text.split(' ').map((item) => item.split(separator));
  const rows: Cell[][] = [];
  for (const [name, folder, roles, blocks, sure] of RECIPES) {
    const { truth } = await loadLabelledTable(name, folder);
    const path = corpusPath(`${folder}/${name}/records.csv.gz`);
    const recipe = {
      roles: Object.fromEntries(listOf(roles, ':')),
      blocks: listOf(blocks, ','),
      sure: listOf(sure, ','),
    };
    const ours = measure(truth, process.execPath, ['--input-type=module', '-e', OURS, path]);
    const theirs = measure(truth, PYTHON, [
      join(PROJECT_ROOT, 'bench/python/run_splink.py'),
      path,
      JSON.stringify(recipe),
    ]);
    rows.push([name, truth.length, ...ours.map((own, at) => `${own}; ${theirs[at]}`)]);
  }
  printTable('gramsieve; Splink', ['Data', 'Rows', 'F1', 'Seconds', 'Peak MB'], rows);
}
