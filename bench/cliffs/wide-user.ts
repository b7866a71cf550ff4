import { openAuthority } from 'cttm';
import type { Cliff } from '../cliffs';
import { addPartners } from '../partners';
import { flat, type Question } from '../questions';
import { awaited, type Pass, race } from '../race';
import { permissionName, range, roleName, seeded, tenantName, userName } from '../workload';

const QUESTIONS = 1_000;

export const cliff: Cliff = {
  when: "a user is a member in each of a provider's partners",
  unit: 'partners',
  sizes: [400, 4_000],
  async measure(partners) {
    const authority = await openAuthority();
    const [wide, narrow] = [userName(0, 0), userName(1, 0)];
    await addPartners(authority, partners, () => wide);
    await authority.tenant(tenantName(1)).grant(roleName(1, 0), { to: narrow });
    const random = seeded(-7);
    function asking(user: string, about: () => number, isAllowed = (): boolean => random(2) === 0): Pass {
      const questions = range(QUESTIONS).map((): Question => {
        const allowed = isAllowed();
        return { user, permission: flat(permissionName(about(), allowed ? 0 : 1)), allowed };
      });
      return awaited(authority.check, questions);
    }
    const timesWarm = async (pass: Pass): Promise<number> =>
      (await race(pass, { warm: asking(narrow, () => random(2)) })).others.warm!.ratio;
    const figures = {
      "a partner's permission, times a check of a user with one role": await timesWarm(
        asking(wide, () => 1 + random(partners)),
      ),
      "the provider's, allowed": await timesWarm(
        asking(
          wide,
          () => 0,
          () => true,
        ),
      ),
      "the provider's, denied": await timesWarm(
        asking(
          wide,
          () => 0,
          () => false,
        ),
      ),
    };
    await authority.close();
    return figures;
  },
};
