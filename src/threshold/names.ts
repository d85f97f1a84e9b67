/** The seven algorithms. */
export const BASE_ALGORITHMS = ['scancount', 'mgopt', 'dsk', 'bstm', 'w2cti', 'looped', 'rbmrg'] as const;
export type BaseAlgorithm = (typeof BASE_ALGORITHMS)[number];

/** Every value of the `algorithm` option, the default first. */
export const ALGORITHMS = ['hybrid', 'paper-hybrid', ...BASE_ALGORITHMS] as const;
/** A threshold algorithm. All give the same answer; `hybrid` picks the one that it expects to be fastest. */
export type AlgorithmName = (typeof ALGORITHMS)[number];
