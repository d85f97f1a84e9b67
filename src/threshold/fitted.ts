// Written by `npm run fit` on AMD EPYC, 2 cores, 24 GiB, Node 20.20.2.

export const DSK_MU = 0.058;

/** Nanoseconds per unit of each term of `costTerms`. */
export const COST_WEIGHTS = {
  scancount: [0, 62, 2.27, 13.3, 516],
  mgopt: [644, 0, 15.1, 0.0144, 0.351],
  dsk: [277, 0, 6.71, 29.7, 1.51],
  bstm: [0, 0.325, 4.93, 0.371, 54.4],
  w2cti: [709, 11.5, 53.8, 1.76, 0.274],
  looped: [0, 0.033, 4.8, 1.15, 61.2],
  rbmrg: [492, 0.457, 6.58, 0.568, 160],
};
