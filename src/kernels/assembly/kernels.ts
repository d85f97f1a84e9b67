/** AssemblyScript. `../kernels.ts` documents each function, and `../twins.ts` has their TypeScript twins. */

export { keepClose } from './close';
export { clear, exceeding, expand, fold, listCounted, tally } from './dense';
export { drain, list, raise, ripple } from './sparse';
