/** Preloaded into worker threads: prints the kind of each of gramsieve's own modules that one loads with `require`. */
const { writeSync } = require('node:fs');
const Module = require('node:module');
const { join } = require('node:path');
const { isModuleNamespaceObject } = require('node:util').types;
const { isMainThread } = require('node:worker_threads');

const BUILD = join(__dirname, '../../dist');

if (!isMainThread) {
  const { require: load } = Module.prototype;
  Module.prototype.require = function (id) {
    const loaded = load.call(this, id);
    if (id.startsWith(BUILD)) writeSync(1, isModuleNamespaceObject(loaded) ? 'ES module\n' : 'CommonJS\n');
    return loaded;
  };
}
