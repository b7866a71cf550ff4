import { type Authority, type AuthorityOptions, openAuthority } from 'cttm';
import { create } from './changes';
import { scratchFolder } from './scratch';

/** Only the two partitions that were used last stay in memory. */
export const LITTLE_ROOM = { memoryMb: 0.001 };

const opened: Authority[] = [];
afterEach(() => Promise.all(opened.splice(0).map((authority) => authority.close())));

/** An authority that is closed when the test ends. */
export async function open(options?: AuthorityOptions) {
  // To run any tests with room for two tenants: CTTM_ON_DEMAND=1 npm test -- test/admin
  const onDemand = process.env.CTTM_ON_DEMAND && { store: scratchFolder(), onDemand: LITTLE_ROOM };
  opened.push(await openAuthority(onDemand ? { ...onDemand, ...options } : options));
  return opened.at(-1)!;
}

/** AVIS and UTSA with their own users and roles, and no trust yet. Ann and Carol are the admins, Bob a student. */
export async function openExample(options?: AuthorityOptions) {
  const authority = await open(options);
  const avis = await authority.createTenant('AVIS');
  const utsa = await authority.createTenant('UTSA');
  await avis.apply([
    ...create('ann@AVIS', 'customer#AVIS', 'discount%AVIS', 'refund%AVIS'),
    { op: 'grant', what: 'discount%AVIS', to: 'customer#AVIS' },
    { op: 'grant', what: 'tenant.admin#AVIS', to: 'ann@AVIS' },
  ]);
  await utsa.apply([
    ...create('bob@UTSA', 'carol@UTSA', 'student#UTSA', 'library%UTSA'),
    { op: 'grant', what: 'library%UTSA', to: 'student#UTSA' },
    { op: 'grant', what: 'student#UTSA', to: 'bob@UTSA' },
    { op: 'grant', what: 'tenant.admin#UTSA', to: 'carol@UTSA' },
  ]);
  /** Gives UTSA's students the discount, under a gamma trust. */
  async function shareDiscount() {
    await avis.trust('UTSA', 'gamma', { scope: ['customer#AVIS'] });
    return utsa.grant('customer#AVIS', { to: 'student#UTSA' });
  }
  return { authority, avis, utsa, shareDiscount };
}

export const refusal = (code: string, message: RegExp | string = '') => ({
  name: 'CttmError',
  code,
  message: typeof message === 'string' ? expect.stringContaining(message) : expect.stringMatching(message),
});
