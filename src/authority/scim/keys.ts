import { inOneStep } from '../../base/work';
import { isTenantName } from '../../policy/facts/names';
import { currentScimKeys } from '../../policy/rules/scim-keys';
import { Budget } from '../../engine/work/budget';
import type { Engine } from '../../engine/engine';
import { SecretKind } from '../secrets';

/** The prefix is not that of users' keys, so no other route takes one for a key. */
export const SCIM_KEYS = new SecretKind('cttmscim_', 'a SCIM key');

/** Whoever has shown a tenant's SCIM key. */
export interface Provisioner {
  /** As first written. */
  tenant: string;
  keyId: string;
}

export async function provisionerOf(engine: Engine, written: string, key: unknown): Promise<Provisioner | undefined> {
  if (!isTenantName(written) || typeof key !== 'string' || !key.startsWith(SCIM_KEYS.prefix)) return undefined;
  // What any process acknowledged before this request counts for all of it, a key's revocation too.
  await engine.refresh();
  return engine.read(
    (view, moment) =>
      inOneStep(() => {
        const tenant = view.tenant(written)?.name;
        if (tenant === undefined) return undefined;
        const found = SCIM_KEYS.verify(key, (id) =>
          currentScimKeys(view, tenant, moment).find((each) => each.id === id),
        );
        return found && { tenant, keyId: found.id };
      }),
    new Budget(written, true),
  );
}
