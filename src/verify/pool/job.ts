/**
 * Work that can run on any thread. Its input is plain data and shared memory, and it leaves nothing behind that a second
 * run would mind. `src/worker.ts` lists the jobs by name.
 */
export interface Job<Input, Output> {
  name: string;
  run(input: Input): Output;
}
