import { afterAll, beforeAll, describe } from 'vitest';
import { useBinaries } from '../../dist/src/kernels/modules.js';
import { compileKernels, KERNEL_MODULES } from '../../scripts/kernels.js';

const checked = {};
for (const name of KERNEL_MODULES) checked[name] = await compileKernels(name, true);

/** The modules as they ship; with their assertions, which trap; and none that a host would compile. */
const BUILDS = {
  release: ({ text }) => text,
  checked: ({ name }) => checked[name],
  missing: () => '',
};

/** Indexes that were made before this keep the kernels that they had. */
export const useBuild = (build = 'release') => useBinaries(BUILDS[build]);

export function describeBuilds(tests, builds = Object.keys(BUILDS)) {
  describe.each(builds)('with WebAssembly %s', (build) => {
    beforeAll(() => useBuild(build));
    afterAll(() => useBuild());
    tests(build);
  });
}
