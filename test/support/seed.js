import fc from 'fast-check';

// SEED=123 RUNS=20 npm test tries other cases, twenty times as many.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 20140217) });
