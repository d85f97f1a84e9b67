import * as accuracy from '../../dist/bench/support/accuracy.js';

// Threads change no answer, and a new one spends longer on warming up than on a small table.
export const judgeTable = (table) => accuracy.judgeTable(table, { threads: 1 });
export const judgeJoin = (tables, keep) => accuracy.judgeJoin(tables, keep, { threads: 1 });
