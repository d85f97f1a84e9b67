/** Written by `npm run fit`. */
export const DSK_MU = 0.04;
export const COST_WEIGHTS = {
  scancount: [300, 30, 1.5, 1, 10],
  mgopt: [600, 20, 8, 5, 0.5],
  dsk: [600, 20, 8, 10, 0.5],
  bstm: [200, 0.15, 2.5, 2, 10],
  w2cti: [600, 20, 15, 2, 0.5],
  looped: [100, 0.03, 2, 2, 10],
  rbmrg: [400, 0.15, 2.5, 0.3, 40],
};
