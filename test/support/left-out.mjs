import { readdirSync } from 'node:fs';
import { join, sep } from 'node:path';

/** Jest's last step: names the slow suites that this run would otherwise have had, by folder. */
export default function tellWhatWasLeftOut({ rootDir, testPathPatterns }) {
  const asked = testPathPatterns.toExecutor({ rootDir });
  const tests = join(rootDir, 'test');
  const slow = readdirSync(tests, { recursive: true }).filter(
    (file) => file.endsWith('.slow.test.ts') && asked.isMatch(join(tests, file)),
  );
  if (slow.length === 0) return;

  const folders = slow.map((file) => file.split(sep)[0]).sort();
  const counts = [...new Set(folders)].map((name) => `${name} (${folders.filter((each) => each === name).length})`);
  console.error(`\nSlow suites left out (*.slow.test.ts), by folder of test/: ${counts.join(', ')}.`);
  console.error('Run them with `npm run test:outside`, which also takes paths after `--`.');
}
