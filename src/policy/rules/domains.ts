import { CttmError } from '../../base/errors';
import { existingTenant, type View } from '../facts/view';
import type { Context } from './context';

export function domainsOf(view: View, tenant: string): string[] {
  return [...view.anchoredAt(tenant)].flatMap((fact) => (fact.kind === 'domain' ? fact.domain : [])).sort();
}

/**
 * Makes these a tenant's e-mail domains. A tenant that could claim one would have that domain's people
 * sent to its own sign-in page, so anyone but the operator may only state them as they are.
 */
export function confirmDomains(
  { draft }: Context,
  name: string,
  domains: readonly string[],
  byOperator: boolean,
): void {
  const tenant = existingTenant(draft, name).name;
  const held = domainsOf(draft, tenant);
  const added = domains.filter((domain) => !held.includes(domain));
  const dropped = held.filter((domain) => !domains.includes(domain));
  if (!byOperator && added.length + dropped.length > 0) {
    throw new CttmError('forbidden', "Only the operator confirms a tenant's domains. Ask the operator.", {
      reason: 'operator_only',
    });
  }
  for (const domain of dropped) draft.delete({ kind: 'domain', domain });
  for (const domain of added) {
    const owner = draft.find({ kind: 'domain', domain })?.tenant ?? tenant;
    if (owner !== tenant)
      throw new CttmError('conflict', `${domain} is a domain of ${owner}. Remove it there first.`, {
        reason: 'domain_taken',
      });
    draft.put({ kind: 'domain', domain, tenant });
  }
}

/** Drops a tenant's other domains, and adds none. */
export function keepOnlyDomains(
  context: Context,
  tenant: string,
  domains: readonly string[],
  byOperator: boolean,
): void {
  const kept = domainsOf(context.draft, tenant).filter((domain) => domains.includes(domain));
  confirmDomains(context, tenant, kept, byOperator);
}
