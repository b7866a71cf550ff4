import { digestOfText } from '../../base/digest';
import { grant } from '../kinds/grant';
import { descriptionOf } from '../kinds/table';
import { namesIn } from './entries';
import { type Fact, idOf, isName, isOwnRole, PLATFORM, type Ref } from './facts';
import { fold, isTenantName, stemOf, tenantOf } from './names';

// A partition is what a process loads at once. A tenant's bears its name in lower case, and has every
// fact that touches the tenant, so a fact between two tenants is in both. This is part of the stored format.

/** The partition that lists all tenants, deleted ones too. */
export const DIRECTORY = '*tenants';

/** The partition of a tenant, or of one of its names. What no tenant can bear is known with the platform to be absent. */
export function partitionOf(name: string): string {
  const tenant = tenantOf(name);
  return isTenantName(tenant) ? fold(tenant) : PLATFORM;
}

/** The names by which a reference tells its fact's tenants. None where it tells none, as the id of a key. */
export function namesInRef(ref: Ref): string[] | undefined {
  return ref.kind === 'grant' ? grant.namesInRef(ref) : descriptionOf(ref).namesInRef(ref);
}

/** A fact whose reference tells no tenant is also a partition by itself. */
export function ownPartitionOf(ref: Ref): string {
  return `=${digestOfText(idOf(ref))}`;
}

/** The partition that lists the tenants' own roles of one stem. It spares `defineCatalog` a look at every tenant. */
export function roleListOf(stem: string): string {
  return `#${digestOfText(fold(stem))}`;
}

export const isRoleList = (partition: string): boolean => partition.startsWith('#');

export function partitionsOf(fact: Fact): string[] {
  const partitions: string[] = [];
  for (const name of namesIn(fact)) {
    const tenant = fold(tenantOf(name));
    if (!partitions.includes(tenant)) partitions.push(tenant);
  }
  if (isOwnRole(fact)) partitions.push(roleListOf(stemOf(fact.name)));
  if (fact.kind === 'grant' || isName(fact)) return partitions;
  if (descriptionOf(fact).isInDirectory) partitions.push(DIRECTORY);
  else if (!namesInRef(fact)) partitions.push(ownPartitionOf(fact));
  return partitions;
}
