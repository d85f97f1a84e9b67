/** AssemblyScript: the kernels that only joins use. They are a module of their own, so that a page that only searches lacks them. */

export { verifyPairs as verify } from './lanes';
export { index, locate, meet, nextVisit, setKey, setTable, setTexts } from './parts';
export { keepBySubsequence } from './subsequence';
