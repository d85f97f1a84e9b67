/** The file that worker threads load. It lies beside this one, in the library and in the bundled executable alike. */
export function workerEntry(): string {
  return new URL('./worker-entry.cjs', import.meta.url).href;
}
