// esbuild's splitting cuts shared code into a file for each set of its users, and they take as long to load as the modules
// did. Here all that some modules need is one file, core.js, and everything else imports its share from there.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, transform } from 'esbuild';

/** The core exports `name` of its module number n as `name$core$n`. */
const CORE_NAME = /([\w]+)\$core\$(\d+)/g;
/** As TypeScript writes one; and any import as esbuild does. */
const NAMED_IMPORT = /^import \{ (.+) \} from '(\..+)';$/gm;
const BUNDLED_IMPORT = /\bimport\s*(\{[\w\s,]*\}|\s\w+\s)\s*from\s*"[\w:/@-]+";/g;

function entryName(path) {
  return relative('dist', path).replace(/\.js$/, '').replace(/[\\/]/g, '-');
}

/** Leaves what is imported on demand out, and notes it in `entries`. */
function onDemand(entries) {
  const setup = (bundler) =>
    bundler.onResolve({ filter: /^\./ }, ({ path, kind, resolveDir }) => {
      if (kind !== 'dynamic-import') return undefined;
      const target = join(resolveDir, path);
      entries[entryName(target)] = target;
      return { path: `./${entryName(target)}.js`, external: true };
    });
  return { name: 'on-demand', setup };
}

/**
 * Makes the other modules import from the core. An entry point that is in it gets a module that only hands its names on.
 * If all did, esbuild would make a file of each.
 */
function fromCore(modules) {
  const taking = (verb, names, number) =>
    `${verb} { ${names.map(([name, alias = name]) => `${name}$core$${number} as ${alias}`).join(', ')} } from './core.js';`;
  const setup = (bundler) => {
    bundler.onResolve({ filter: /^\.\/core\.js$/ }, ({ path }) => ({ path, external: true }));
    bundler.onLoad({ filter: /\.js$/, namespace: 'file' }, async ({ path }) => {
      if (modules.includes(path)) {
        const names = Object.keys(await import(pathToFileURL(path))).map((name) => [name]);
        return { contents: taking('export', names, modules.indexOf(path)) };
      }
      const contents = readFileSync(path, 'utf8').replace(NAMED_IMPORT, (statement, list, from) => {
        const number = modules.indexOf(join(dirname(path), from));
        const names = list.match(/\w+( as \w+)?/g).map((name) => name.split(' as '));
        return number < 0 ? statement : taking('import', names, number);
      });
      return { contents };
    });
  };
  return { name: 'from-core', setup };
}

/** esbuild leaves regular expressions as they are, and one wide character makes a whole file slower to load. */
function inAscii(code) {
  return code.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** esbuild calls a class `_Name` if it refers to itself, and users would see that. */
function withClassNames(code) {
  const names = Array.from(code.matchAll(/\b(\w+)=\s*class _\1\b/g), ([, name]) => name);
  return names.reduce((text, name) => text.replace(new RegExp(`\\b_${name}\\b`, 'g'), name), code);
}

/**
 * Shortens the names inside functions, which takes a fifth off the time that V8 needs to read the core. Stack traces keep
 * theirs: esbuild leaves the top-level names of a script alone, so it gets the module as one.
 */
async function withShortLocals(code) {
  const exports = code.lastIndexOf('export{');
  const script = code.slice(0, exports).replace(BUNDLED_IMPORT, '').replaceAll('import.meta', '$importMeta');
  // A class's own name would count as local. Without it, the class takes that of its variable.
  const unnamed = script.replace(/\b(\w+)=\s*class \1\b/g, '$1=class');
  const short = await transform(unnamed, { minifyIdentifiers: true, minifyWhitespace: true, lineLimit: 200 });
  const imports = code.match(BUNDLED_IMPORT) ?? [];
  return imports.join('') + short.code.replaceAll('$importMeta', 'import.meta') + code.slice(exports);
}

/** A CommonJS file whose one export takes the core's names, and gives the module's. */
function asFunctionOfCore({ path, text }) {
  const body = `const module = {};\n${text}\nreturn module.exports;`;
  return {
    path: path.replace(/js$/, 'cjs'),
    text: `'use strict';module.exports=(core)=>((require)=>{${body}})(()=>core);\n`,
  };
}

/**
 * Bundles the named entry points around a core of `roots` and their imports. Returns the paths of all that went in. The core
 * may load the `required` ones itself, and knows its own names as `$core`.
 */
export async function bundleAroundCore(roots, named, options, required = {}) {
  const later = {};
  const run = (plugin, more) =>
    build({ ...options, plugins: [...options.plugins, plugin], metafile: true, write: false, ...more });
  const found = await run(onDemand(later), { entryPoints: roots });
  const modules = Object.keys(found.metafile.inputs)
    .filter((path) => path.startsWith('dist/'))
    .map((path) => resolve(path));
  const first = await run(fromCore(modules), { entryPoints: named });
  const rest = await run(fromCore(modules), { entryPoints: later, splitting: true });
  const plain = await run(fromCore(modules), { entryPoints: required, format: 'cjs' });
  const outside = [...first.outputFiles, ...rest.outputFiles, ...plain.outputFiles.map(asFunctionOfCore)];
  const wanted = outside.flatMap(({ text }) => [...text.matchAll(CORE_NAME)]);
  const lines = wanted.map(
    ([alias, name, number]) => `export { ${name} as ${alias} } from ${JSON.stringify(modules[number])};`,
  );
  const stdin = { contents: [...new Set(lines)].join('\n'), resolveDir: '.' };
  const core = await run(onDemand({}), { stdin, outdir: undefined, outfile: join(options.outdir, 'core.js') });
  mkdirSync(options.outdir, { recursive: true });
  for (const { path, text } of outside) writeFileSync(path, withClassNames(inAscii(text)));
  const text = withClassNames(core.outputFiles[0].text);
  const own = plain.outputFiles.length > 0 ? 'import * as $core from "./core.js";' : '';
  writeFileSync(core.outputFiles[0].path, own + inAscii(await withShortLocals(text)));
  return [first, rest, plain, core].flatMap(({ metafile }) => Object.keys(metafile.inputs));
}
