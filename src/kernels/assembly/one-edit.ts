/** AssemblyScript: the join within one edit. `../one-edit-kernels.ts` documents each function. */

export { hashGroup } from './distinct-rows';
export { countPartners, listEdges, listPartners, markSides, noteRows } from './one-edit-edges';
export { listParities, pairLengths } from './one-edit-pairs';
export { orderByLength } from './sort-rows';
