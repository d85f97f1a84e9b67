/**
 * When a full garbage collection finds no instance of a class, V8 forgets its shape and discards all the compiled code
 * that used it. The next few thousand queries then run up to three times slower. So each class that hot code makes
 * anew for every query keeps one idle instance here.
 */
const kept: object[] = [];

/** An argument for such an instance, which is never used. */
export const UNUSED = {} as never;

export function keepShape(instance: object): void {
  kept.push(instance);
}
