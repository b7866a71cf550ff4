import { openAuthority } from 'cttm';
import { atHome, catalogQuestions, populateWithCatalog } from '../catalog-workload';
import type { Cliff, Figures } from '../cliffs';
import { withStore } from '../scratch';
import { usedMb } from '../timing';
import { inGroups } from '../workload';

/** About half of what all tenants take. */
const MB_FOR_A_TENANT = 0.004;

async function measureOn(store: string, tenants: number): Promise<Figures> {
  const memoryMb = MB_FOR_A_TENANT * tenants;
  const questions = catalogQuestions(tenants, atHome).sort((a, b) => a.member.tenant.localeCompare(b.member.tenant));
  const authority = await openAuthority({ store, onDemand: { memoryMb } });
  const beforeMb = usedMb();
  await inGroups(questions.length, async (at) => {
    const { user, permission, allowed } = questions[at]!;
    if ((await authority.check(user, permission)) !== allowed) throw new Error('Wrong answer.');
  });
  const addedMb = usedMb() - beforeMb;
  await authority.close();
  return { '`memoryMb`': memoryMb, 'MB added by a check for every user': addedMb };
}

export const cliff: Cliff = {
  when: 'with `onDemand` and a catalog, every tenant is asked about',
  unit: 'tenants',
  sizes: [1_000, 10_000],
  measure: (tenants) =>
    withStore(
      (authority) => populateWithCatalog(authority, tenants, atHome),
      (store) => measureOn(store, tenants),
    ),
};
