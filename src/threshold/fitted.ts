// Written by `npm run fit` on AMD EPYC, 2 cores, 24 GiB, Node 20.20.2.

export const DSK_MU = 0.0578;

/** Nanoseconds per unit of each term of `costTerms`. */
export const COST_WEIGHTS = {
  scancount: [23300, 0, 2, 17.5, 1740],
  mgopt: [796, 33.9, 0, 0.0229, 0.0895],
  dsk: [786, 57.3, 0.0148, 0, 0.107],
  bstm: [1230, 0, 5.54, 0.154, 145],
  w2cti: [765, 30, 0, 0.0452, 0.117],
  looped: [337, 0, 4.85, 0.993, 191],
  rbmrg: [1390, 0, 6.45, 0.528, 0],
};
