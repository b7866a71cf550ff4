// Bundles the CEL library into dist/ as CommonJS. It is an ES module, which an app's Jest could not require.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { root } from './run.mjs';

const LIBRARY = '@marcbachmann/cel-js';
const licence = readFileSync(join(root, 'node_modules', LIBRARY, 'LICENSE'), 'utf8');

await build({
  absWorkingDir: root,
  entryPoints: ['src/policy/conditions/library.ts'],
  outfile: 'dist/src/policy/conditions/library.js',
  bundle: true,
  preserveSymlinks: true,
  platform: 'node',
  format: 'cjs',
  target: 'node20',
  banner: { js: `/*! Holds ${LIBRARY}.\n\n${licence}*/` },
});
