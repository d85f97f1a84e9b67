/** AssemblyScript: the kernels that only joins use. They are a module of their own, so that a page that only searches lacks them. */
export { verify } from './lanes';
export { index, locate, meet, nextVisit, setKey, setProbes, setRows, setTable } from './parts';
export { sift } from './subsequence';
