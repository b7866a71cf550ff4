import { CURRENT_FORMAT } from '../../policy/facts/format';
import { printJson, printLines } from '../output';
import { withProgress } from '../progress';
import type { Shared } from '../shared';
import { reading } from '../stores';

export async function upgrade(options: Shared): Promise<void> {
  // As a reader, since a mistyped folder must not become a new store that needs no upgrade.
  const upgraded = await reading(options, (authority) =>
    withProgress((progress) =>
      authority.upgrade({
        onProgress: ({ done, total }) =>
          progress.at(() => `Sorting the facts by tenant: ${Math.floor((100 * done) / total)}%`),
      }),
    ),
  );
  if (options.json) return printJson(upgraded);
  const { version } = CURRENT_FORMAT;
  printLines([
    upgraded.changed
      ? `The store has moved to format ${version}, at revision ${upgraded.revision}. Older versions of cttm can no longer use it.`
      : `The store is at format ${version} already.`,
  ]);
}
