// Written by `npm run fit` on AMD EPYC, 2 cores, 24 GiB, Node 20.20.2.

export const DSK_MU = 0.0646;

/** Nanoseconds per unit of each term of `costTerms`. */
export const COST_WEIGHTS = {
  scancount: [0, 52.9, 2.39, 10.9, 0],
  mgopt: [691, 0, 14.4, 0.0619, 0.22],
  dsk: [557, 4.48, 6.75, 27, 0.277],
  bstm: [31.2, 0.269, 3.13, 0.39, 41.2],
  w2cti: [1190, 0, 43.5, 1.6, 0.0966],
  looped: [76.1, 0.0282, 2.97, 1.14, 66.5],
  rbmrg: [502, 0.399, 2.91, 0.633, 136],
};
