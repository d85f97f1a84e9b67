/** AssemblyScript: the kernels that only joins use. They are a module of their own, so that a page that only searches lacks them. */
export { index, locate, meet, nextVisit, setKey, setProbes, setRows, setTable, verify } from './parts';
export { keepBySubsequence } from './subsequence';
