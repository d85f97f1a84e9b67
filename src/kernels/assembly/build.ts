/** AssemblyScript: from texts to sorted rows and their thirds. `../build-kernels.ts` documents each function. */

export { countCodes, listThirds } from './list-thirds';
export { readLines } from './read-lines';
export { listEntries, orderByLength, sortGroup } from './sort-rows';
