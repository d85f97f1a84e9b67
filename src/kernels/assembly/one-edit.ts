/** AssemblyScript: the join within one edit. `../one-edit-kernels.ts` documents each function. */

export { countPartners, listEdges, listPartners, markSides, noteRows } from './one-edit-edges';
export { pairLengths } from './one-edit-pairs';
