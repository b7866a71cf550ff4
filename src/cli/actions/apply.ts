import { readPolicy } from '../../authority/command/policy-files';
import { printApplied } from '../difference';
import { nameOfInput, readInput } from '../input';
import { withProgress } from '../progress';
import type { Shared } from '../shared';
import { changing } from '../stores';

interface Options extends Shared {
  prune?: boolean;
  adopt?: boolean | string[];
  dryRun?: boolean;
  encoding?: string;
}

export async function apply(path: string, options: Options): Promise<void> {
  const { prune, adopt, encoding } = options;
  const [fileName, bytes] = [nameOfInput(path), await readInput(path)];
  const applied = await withProgress(async (progress) => {
    progress.at(() => `Reading ${fileName}`);
    const file = await readPolicy(bytes, { fileName, encoding });
    return changing(options, (authority, dryRun) => {
      progress.at(() => `${dryRun ? 'Checking' : 'Applying'} ${fileName}`);
      return file.applyTo(authority, { prune, adopt, dryRun });
    });
  });
  printApplied(applied, options);
}
