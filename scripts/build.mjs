import { chmodSync, existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { install, sourceStamp } from './stamps.mjs';
import { node, root, tsc } from './run.mjs';

install();
const stamp = sourceStamp();
rmSync(join(root, 'dist'), { recursive: true, force: true });
tsc('--noCheck');
node('scripts/widen-optional.mjs');
node('scripts/bundle-cel.mjs');
if (existsSync(join(root, 'console/build.mjs'))) node('console/build.mjs');
if (existsSync(join(root, 'dist/src/cli/main.js'))) chmodSync(join(root, 'dist/src/cli/main.js'), 0o755);
writeFileSync(join(root, 'dist/.stamp'), stamp);
