import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** The path of a browser that Playwright can drive, if there is one. */
export const CHROMIUM: string | undefined =
  process.env.CHROMIUM ??
  process.env.PATH?.split(delimiter)
    .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
    .find(existsSync);
