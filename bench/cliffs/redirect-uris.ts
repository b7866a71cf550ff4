import { openAuthority } from 'cttm';
import type { Cliff } from '../cliffs';
import { addPartners } from '../partners';
import { flat } from '../questions';
import { awaited, timesAfter } from '../race';
import { permissionName, range, userName } from '../workload';

export const cliff: Cliff = {
  when: 'a tenant changes its `redirectUris`',
  unit: 'partners',
  sizes: [400, 4_000],
  async measure(partners) {
    const authority = await openAuthority();
    await addPartners(authority, partners, (partner) => userName(partner, 0));
    const questions = range(partners).map((at) => {
      return { user: flat(userName(at + 1, 0)), permission: flat(permissionName(0, at % 2)), allowed: at % 2 === 0 };
    });
    const ratio = await timesAfter(awaited(authority.check, questions), (round) =>
      authority.tenant('t0').configure({ redirectUris: [`https://app.example/${round}`] }),
    );
    await authority.close();
    return { "its partners' next checks, times a warm one": ratio };
  },
};
