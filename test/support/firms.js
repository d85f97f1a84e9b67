import { Random, randomText, range } from './random.js';

const random = new Random(4);
const word = () => randomText(random, [...'abcdefghiklmnoprstuv'], 8);

/** Each firm has two rows, which differ in their branch. Only a person can say whether that matters. */
export const firms = range(0, 60).flatMap(() => {
  const firm = { firm: `${word()} ${word()}`, street: `${word()} Road`, town: word() };
  return [0, 1].map(() => ({ ...firm, branch: `${word()} ${word().slice(random.below(4))}` }));
});
export const firmsCsv = ['firm,street,town,branch', ...firms.map((row) => Object.values(row).join()), ''].join('\n');
