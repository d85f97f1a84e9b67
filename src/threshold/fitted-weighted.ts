// Written by `npm run fit` on Intel(R) Xeon(R) Processor, 2 cores, 24 GiB, Node 20.20.2.

/** Nanoseconds per unit of each term of `weightedCostTerms`. */
export const WEIGHTED_COST_WEIGHTS = {
  sparse: [122, 8.43, 11.5, 15, 0],
  scancount: [2440, 71.5, 3.07, 11.5, 0],
  rbmrg: [2770, 0.479, 0.132, 1.18, 0],
};
