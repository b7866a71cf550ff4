import { randomUUID } from 'node:crypto';
import { type Bulletin, numberAfter, type Roster } from './bulletin';
import { crowdsAmong, isInCrowd, standInFor } from './crowds';

export interface BulletinState extends Roster {
  epoch?: string;
  serial: number;
}

export const emptyBulletin = (): BulletinState => ({ serial: 0, called: 0, members: {} });

/** All but the notices, for a store that can read the state and write it in one atomic step. */
export function localRoster(
  read: () => BulletinState,
  update: <T>(change: (state: BulletinState) => T) => Promise<T>,
): Omit<Bulletin, 'noticesAfter' | 'post'> {
  return {
    async head(process) {
      const { epoch, serial, called, members } = read();
      return { epoch, serial, called, answered: members[process]?.answered };
    },
    call: () => update((state) => (state.called = numberAfter(state.called))),
    answer: (process, member) =>
      update((state) => {
        state.epoch ??= randomUUID();
        state.members[process] = member;
        return true;
      }),
    roster: async () => read(),
    strike: (process, call) =>
      update(({ called, members }) => {
        const { answered = 0 } = members[process] ?? {};
        if (call === undefined || (called >= call && answered < call)) delete members[process];
      }),
    async shorten() {
      const crowds = crowdsAmong(Object.values(read().members));
      if (crowds.length === 0) return;
      await update((state) => {
        const others = Object.entries(state.members).filter(
          ([, each]) => !crowds.some((crowd) => isInCrowd(each, crowd)),
        );
        state.members = Object.fromEntries(others);
        for (const crowd of crowds) state.members[randomUUID()] = standInFor(crowd);
      });
    },
    readLagMs: async () => 0,
  };
}

/** It keeps no notice, since the only process that could read one has posted it. */
export function memoryBulletin(): Bulletin {
  const state = emptyBulletin();
  return {
    ...localRoster(
      () => state,
      async (change) => change(state),
    ),
    noticesAfter: async () => undefined,
    post: async () => undefined,
  };
}
