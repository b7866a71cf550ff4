import { openAuthority } from 'cttm';
import type { Cliff } from '../cliffs';
import { quizFor } from '../questions';
import { awaited, cpuTimeOf, warmTimeOf } from '../race';
import { collectGarbage } from '../timing';
import { populate, USERS } from '../workload';

export const cliff: Cliff = {
  when: 'the users were made by changes, not read at opening',
  unit: 'users',
  sizes: [100_000, 1_000_000],
  async measure(users) {
    const authority = await openAuthority();
    await populate(authority, users / USERS);
    const pass = awaited(authority.check, quizFor(users / USERS, users / 5).questions);
    collectGarbage();
    const [first, warm] = [await cpuTimeOf(pass), await warmTimeOf(pass, 3)];
    await authority.close();
    return { 'the next checks, one for every five users, ns': first, 'times a warm check': first / warm };
  },
};
