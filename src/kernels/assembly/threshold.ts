/** AssemblyScript. `../kernels.ts` documents each function, and `../twins.ts` has their TypeScript twins. */

export { clear, exceeding, expand, fold, tally } from './dense';
export { drain, list, raise, ripple } from './sparse';
