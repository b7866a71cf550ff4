import { parseName } from '../../index';
import { nameInWords } from '../../policy/kinds/words';
import { readResourceName, withResource } from '../input';
import { EXIT } from '../output';
import { requireName } from '../stores';
import { type ChangeOptions, makeChange, runChange } from './changing';

type ShareOptions = ChangeOptions & { on?: string };

export async function share(given: string, partner: string, options: ShareOptions): Promise<void> {
  const role = withResource(given, options.on);
  await runChange(options, (authority) =>
    makeChange(authority, parseName(role).tenant, (tenant) => tenant.share(role, { with: partner }), options),
  );
}

export async function unshare(given: string, partner: string, options: ShareOptions): Promise<void> {
  const role = withResource(given, options.on);
  const owner = parseName(role).tenant;
  const { changed } = await runChange(options, async (authority) => {
    await requireName(authority, role);
    const applied = await makeChange(authority, owner, (tenant) => tenant.unshare(role, { with: partner }), options);
    if (!applied.changed) applied.notes.push(`${owner} has not shared ${nameInWords(role)} with ${partner}.`);
    return applied;
  });
  if (!changed) process.exitCode = EXIT.no;
}

export async function removeResource(resource: string, options: ChangeOptions & { tenant: string }): Promise<void> {
  const { type, id } = readResourceName(resource);
  const { changed } = await runChange(options, (authority) =>
    makeChange(authority, options.tenant, (tenant) => tenant.removeResource(type, id), options),
  );
  if (!changed) process.exitCode = EXIT.no;
}
