// Compiles the AssemblyScript kernels. That takes longer than the rest of a build, so results are kept by their sources' hash.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Each is an entry point in src/kernels/assembly, and one WebAssembly module. */
export const KERNEL_MODULES = ['threshold', 'build', 'lookup', 'one-edit', 'join', 'neighbours', 'network'];

const CACHE = 'node_modules/.cache/gramsieve-kernels';
const COMMON =
  '--noExportMemory --importMemory --maximumMemory 65536 --runtime stub --enable simd --disableWarning 112';
const RELEASE = '-O3 --converge --noAssert';
/** A failed assertion traps. */
const CHECKED = '-O1 --use abort=';
/** The name and the kind of a module's import of its memory. The memory's flags follow. */
const MEMORY_IMPORT = '\x06memory\x02';

function sourcesOf(path, found = new Map()) {
  if (found.has(path)) return found;
  found.set(path, readFileSync(path, 'utf8'));
  for (const [, name] of found.get(path).matchAll(/from '(\..*)'/g))
    sourcesOf(join(dirname(path), `${name}.ts`), found);
  return found;
}

/** What `decode` in src/kernels/modules.ts reads. */
function encode(bytes) {
  const flagsAt = bytes.indexOf(MEMORY_IMPORT) + MEMORY_IMPORT.length;
  return Array.from(bytes, (byte, at) => {
    const value = (byte + 4) & 255;
    const first = at === flagsAt ? '"' : ['', ' ', '!'][Math.floor(value / 92)];
    return first + String.fromCharCode(35 + (value % 92));
  }).join('');
}

/** The module's binary, as text. The tests run the `checked` one too, which has its assertions. */
export async function compileKernels(name, checked = false) {
  const entry = `src/kernels/assembly/${name}.ts`;
  const flags = `${COMMON} ${checked ? CHECKED : RELEASE}`.split(' ');
  const { version } = JSON.parse(readFileSync('node_modules/assemblyscript/package.json', 'utf8'));
  const hash = createHash('sha1').update(JSON.stringify([version, flags, ...sourcesOf(entry)]));
  const path = join(CACHE, `${hash.digest('hex')}.wasm`);
  if (!existsSync(path)) {
    const { default: asc } = await import('assemblyscript/asc');
    const partial = `${path}.${process.pid}`;
    mkdirSync(CACHE, { recursive: true });
    const writeFile = (_name, contents) => writeFileSync(partial, contents);
    const { error, stderr } = await asc.main([entry, '-o', 'kernels.wasm', ...flags], { writeFile });
    if (error) throw new Error(`The ${name} kernels did not compile:\n${stderr}`);
    renameSync(partial, path);
  }
  return encode(readFileSync(path));
}
