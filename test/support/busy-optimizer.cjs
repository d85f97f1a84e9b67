/**
 * Preloaded into worker threads: each answer that one sends leaves V8's optimizer at work for it in the background.
 * Needs --allow-natives-syntax.
 */
const { isMainThread, MessagePort } = require('node:worker_threads');

const VARIABLES = 1000;

function startOptimizing() {
  const names = Array.from({ length: VARIABLES }, (_, i) => `v${i}`);
  // Many variables across many branches take long to analyse. After that, folding o.x allocates on the thread's heap.
  const branches = names.map((name) => `if (s > ${name}) ${name} = s * o.x;`).join('');
  const body = `let ${names.map((name) => `${name} = 0`)}; ${branches} return ${names.join('+')};`;
  const slow = new Function(`const o = { x: 0.5 }; return (s) => { ${body} };`)();
  const steps = '%PrepareFunctionForOptimization(f); f(1.5); %OptimizeFunctionOnNextCall(f, "concurrent"); f(1.5);';
  new Function('f', steps)(slow);
}

if (!isMainThread) {
  const { postMessage } = MessagePort.prototype;
  MessagePort.prototype.postMessage = function (message, ...rest) {
    if (message.result) startOptimizing();
    postMessage.call(this, message, ...rest);
  };
}
