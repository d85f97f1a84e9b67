/**
 * What piscina loads on each thread. It would `require` an ES module, and Node 20 aborts the whole process when a thread
 * is stopped in the middle of that. So this file is CommonJS, and imports the worker.
 */
const loading = import('./worker.js');

module.exports = async (task: import('./verify/pool/workers.js').Task): Promise<unknown> =>
  (await loading).default(task);
