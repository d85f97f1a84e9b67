/**
 * The file that worker threads load. It lies beside this one in each of our builds, but not in someone else's bundle. The
 * name is put together in a way that bundlers do not take for an asset, since a copy would lack the files that it imports.
 */
export function workerEntry(): string {
  const [fs, url] = [process.getBuiltinModule('node:fs'), process.getBuiltinModule('node:url')];
  const entry = import.meta.url?.replace(/[^/]*$/, 'worker-entry.cjs');
  if (!entry?.startsWith('file:') || !fs.existsSync(url.fileURLToPath(entry)))
    throw new Error('their file is not beside its code');
  return entry;
}
