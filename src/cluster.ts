/** `gramsieve/cluster`: the joins, spread over several machines by BullMQ. It needs the packages bullmq and ioredis. */
export type { ClusterOptions } from './join/cluster/options.js';
export { duplicatePairs, findDuplicates, joinPairs, type Texts } from './join/cluster/pairs.js';
export { type ClusterWorker, startWorker, type WorkerOptions } from './join/cluster/worker.js';
