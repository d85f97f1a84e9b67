// Written by `npm run fit` on Intel(R) Xeon(R) Processor, 2 cores, 24 GiB, Node 20.20.2.

/** Nanoseconds per unit of each term of `weightedCostTerms`. */
export const WEIGHTED_COST_WEIGHTS = {
  sparse: [216, 4.63, 10.1, 13.3, 0],
  scancount: [1300, 67.7, 3.09, 5.53, 22.1],
  rbmrg: [2130, 0.434, 0.704, 0.634, 69.8],
};
