import { printJson, printLines } from '../output';
import type { Shared } from '../shared';
import { reading } from '../stores';

interface Options extends Shared {
  before: string;
  dryRun?: boolean;
}

/** A bare date is its start in UTC. */
const timeOf = (text: string): string => (/^\d{4}-\d\d-\d\d$/.test(text) ? `${text}T00:00:00Z` : text);

const counted = (count: number, one: string, many: string): string =>
  `${count.toLocaleString('en-US')} ${count === 1 ? one : many}`;

export async function removeExpired({ before, dryRun, ...shared }: Options): Promise<void> {
  const result = await reading(shared, (authority) =>
    authority.removeExpiredGrants({ before: timeOf(before), dryRun }),
  );
  if (shared.json) return printJson(result);
  printLines([`${dryRun ? 'Would remove' : 'Removed'} ${counted(result.grants, 'expired grant', 'expired grants')}.`]);
}

export async function archive(file: string, { before, dryRun, ...shared }: Options): Promise<void> {
  const result = await reading(shared, (authority) => authority.archiveLog({ before: timeOf(before), file, dryRun }));
  if (shared.json) return printJson(result);
  const entries = counted(result.entries, 'entry', 'entries');
  const { heldBackBy } = result;
  if (result.entries > 0) {
    printLines([
      `${dryRun ? 'Would move' : 'Moved'} ${entries} of the log, through revision ${result.archivedThrough}, to ${file}.`,
    ]);
  } else {
    printLines([heldBackBy ? 'No file was made.' : 'The log has nothing that old, so no file was made.']);
  }
  if (!heldBackBy) return;
  printLines([
    `Entries that are old enough stay behind revision ${heldBackBy.revision}, which is dated ${heldBackBy.at}.`,
    "A writer's clock was wrong. To archive them, give a --before that is later than that date.",
  ]);
}
