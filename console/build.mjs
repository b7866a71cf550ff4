// Bundles the console into dist/console/.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

// tsc has built these by now.
const require = createRequire(import.meta.url);
const { ROUTES } = require('../dist/middleware/admin/routes.js');
const { placesOf } = require('../dist/middleware/admin/input.js');

/** All that the console's client needs of a route. */
function forClient({ id, method, path, takes = {} }) {
  const { query, needsBody } = placesOf({ method, path, takes });
  return [id, { method, path, query: Object.keys(query).filter((name) => name in takes), hasBody: needsBody }];
}

const root = fileURLToPath(new URL('..', import.meta.url));

// dagre's own bundle holds graphlib.
const BUNDLED = ['preact', '@dagrejs/dagre', '@dagrejs/graphlib'];

await build({
  absWorkingDir: root,
  entryPoints: [
    { in: 'console/main.tsx', out: 'console' },
    { in: 'console/styles/index.css', out: 'console' },
    'console/index.html',
    'console/icon.svg',
  ],
  outdir: 'dist/console',
  loader: { '.html': 'copy', '.svg': 'copy' },
  define: { ROUTES: JSON.stringify(Object.fromEntries(ROUTES.map(forClient))) },
  bundle: true,
  minify: true,
  target: ['chrome111', 'firefox121', 'safari16.4'],
  legalComments: 'none',
  banner: { js: `/*! Holds ${BUNDLED.join(', ')}. Their licences are in licenses.txt, beside this file. */` },
});

const notices = BUNDLED.map(
  (name) => `${name}\n\n${readFileSync(join(root, 'node_modules', name, 'LICENSE'), 'utf8')}`,
);
writeFileSync(join(root, 'dist/console/licenses.txt'), notices.join('\n\n'));
