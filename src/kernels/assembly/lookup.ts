/** AssemblyScript: searches of an index that lies in the kernels' memory. `../lookup-kernels.ts` documents each function. */

export { keepClose } from './close-rows';
export { countLetters, listCounted } from './count-letters';
export { findLists, lookUp, samplePassing, screenList } from './look-up';
export { countShared, findGrams, screenPrefixes } from './prefixes';
export { setEntries, setRows } from './search';
