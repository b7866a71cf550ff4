import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { open } from '../support/example';
import { MONGO, useMongo } from '../support/mongo';
import { describeWith } from '../support/programs';
import { ROOT, scratchFolder } from '../support/scratch';

const TODAY = Date.now();
const daysAgo = (count: number) => new Date(TODAY - count * 86_400_000);
const newFile = () => join(scratchFolder(), 'log.jsonl');

/** A log whose entries were dated so many days ago. */
async function openDated(store: string, days: number[]) {
  let now = TODAY;
  const authority = await open({ store, now: () => now });
  for (const [at, count] of days.entries()) {
    now = +daysAgo(count);
    await authority.createTenant(`T${at}`);
  }
  now = TODAY;
  return (before: number) => authority.archiveLog({ before: daysAgo(before), file: newFile() });
}

function onEachStore(freshStore: () => string) {
  test('an entry that is dated in the future goes with the old ones that follow it', async () => {
    const archive = await openDated(freshStore(), [90, -365, 80, -365, 1]);
    expect(await archive(30)).toEqual({ entries: 3, archivedThrough: 3 });
  });

  test('an entry that may be recent stays, and is named', async () => {
    const store = freshStore();
    const archive = await openDated(store, [90, 10, 80, 1]);
    const heldBackBy = { revision: 2, at: daysAgo(10).toISOString() };
    expect(await archive(30)).toEqual({ entries: 1, archivedThrough: 1, heldBackBy });
    const command = ['archive', newFile(), '--before', daysAgo(30).toISOString(), '--store', store];
    expect(String(execFileSync(process.execPath, [join(ROOT, 'dist/src/cli/main.js'), ...command]))).toContain(
      `stay behind revision 2, which is dated ${heldBackBy.at}`,
    );
    expect(await archive(5)).toEqual({ entries: 2, archivedThrough: 3 });
  });
}

describe('archiving in a folder', () => onEachStore(scratchFolder));

describeWith([MONGO], 'archiving on MongoDB', () => {
  const mongo = useMongo();
  onEachStore(() => mongo.freshUrl());
});
