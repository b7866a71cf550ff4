import { fold } from '../../policy/facts/names';

const MOST_USERS = 1_000;
const MOST_FOR_A_USER = 32;

/** The tenants that were last asked about for each user while they were not held. */
export class Misses {
  private readonly byUser = new Map<string, string[]>();

  of(user: string): readonly string[] {
    return this.byUser.get(fold(user)) ?? [];
  }

  add(user: string, tenant: string): void {
    const tenants = new Set([tenant, ...this.of(user)]);
    // A map keeps the order in which its keys came, so the first is the oldest.
    this.byUser.delete(fold(user));
    this.byUser.set(fold(user), [...tenants].slice(0, MOST_FOR_A_USER));
    if (this.byUser.size > MOST_USERS) this.byUser.delete(this.byUser.keys().next().value as string);
  }
}
