import { entryOf } from '../base/collections';
import type { Lifetime } from '../base/moment';
import { fold, tenantOf } from '../policy/facts/names';
import type { Bulletin, BulletinHead, Notice } from '../stores/bulletin';

/** Past these, the older half of a group's endings become one, which ends every sign-in that is as old. */
const MOST_OF_A_USER = 100;
const MOST_OF_A_TENANT = 100_000;
/** An ending is kept this much longer than its sign-in, for a clock that is behind or is set back. */
const MARGIN_MS = 10 * 60_000;
const SWEPT_PER_POLL = 2_000;

/** A sign-in, as far as its ending needs it. */
export interface Span {
  id: string;
  /** The user's full name, or where that is not known, the tenant's. */
  user: string;
  startedAt: number;
  expiresAt: number;
}

/** With no id it is a cut-off: it ends each sign-in of a user or a tenant that starts and expires no later. */
type Ending = Omit<Span, 'id'> & { id?: string };

const covers = (cutOff: Ending | undefined, { startedAt, expiresAt }: Ending): boolean =>
  cutOff !== undefined && startedAt <= cutOff.startedAt && expiresAt <= cutOff.expiresAt;

const joined = (user: string, endings: Ending[]): Ending => ({
  user,
  startedAt: endings.reduce((latest, each) => Math.max(latest, each.startedAt), 0),
  expiresAt: endings.reduce((latest, each) => Math.max(latest, each.expiresAt), 0),
});

const keyOf = ({ id, user, startedAt, expiresAt }: Ending): string => id ?? `${user} ${startedAt} ${expiresAt}`;
const groupsOf = ({ user }: Ending): string[] => [...new Set([user, tenantOf(user)])];

/**
 * This process's copy of the sign-ins that were ended early, for as long as they could have lasted.
 * They are not in the log, which would then grow with every logout. Names here are in lower case.
 */
export class EndedSignIns {
  /** Names the bulletin that this follows. If that is lost, so are its logouts, and no sign-in from its time stands. */
  epoch: string | undefined;
  private serial = 0;
  private readonly byId = new Map<string, Ending>();
  private readonly cutOffs = new Map<string, Ending>();
  private readonly groups = new Map<string, Set<Ending>>();
  /** The full groups whose cut-off is on its way to the store. */
  private readonly shrinking = new Set<string>();
  private sweeping: Iterator<Ending> | undefined;

  constructor(
    private readonly bulletin: Bulletin,
    private readonly clock: () => number,
  ) {}

  /** Whether a sign-in has neither expired nor been ended. Ask while the engine is fresh. */
  stands(signIn: Lifetime): boolean {
    if (signIn.epoch !== undefined && signIn.epoch !== this.epoch) return false;
    return this.clock() < signIn.expiresAt && !this.has(signIn);
  }

  has(span: Span): boolean {
    return this.byId.has(span.id) || (this.cutOffs.size > 0 && this.isCutOff({ ...span, user: fold(span.user) }));
  }

  /**
   * When a new sign-in or token starts: now, or just after the start of the user's latest ended one.
   * Say a process whose clock is a minute fast began a sign-in that has been ended. A cut-off made of that
   * would also end every sign-in that was begun here within the minute.
   */
  startFor(user: string): number {
    const name = fold(user);
    const endings = [...(this.groups.get(name) ?? []), this.cutOffs.get(tenantOf(name)) ?? []].flat();
    return endings.reduce((start, { startedAt }) => Math.max(start, startedAt + 1), this.clock());
  }

  async follow({ epoch, serial }: BulletinHead): Promise<void> {
    // A serial that has gone back is a restored backup's. What is known here stays ended.
    const from = epoch === this.epoch && serial >= this.serial ? this.serial : 0;
    if (serial !== from) await this.bulletin.noticesAfter(from, (text) => this.take(JSON.parse(text) as Ending));
    [this.epoch, this.serial] = [epoch, serial];
    this.sweep();
  }

  /** Ends sign-ins here and in the store. If the store fails they still stand, so that another try finds them. */
  async end(spans: Span[]): Promise<void> {
    const endings: Ending[] = spans.map(({ id, user, startedAt, expiresAt }) => {
      return { id, user: fold(user), startedAt, expiresAt };
    });
    const superseded = new Set<Ending>();
    const full = [...new Set(endings.flatMap(groupsOf))].filter((name) => this.needsCutOff(name));
    for (const name of full) {
      this.shrinking.add(name);
      const older = this.olderHalfOf(name);
      endings.push(joined(name, older));
      for (const each of older) superseded.add(each);
    }
    const posted = new Set(endings.map(keyOf));
    const needless = [...superseded].map(keyOf).filter((key) => !posted.has(key));
    const notices = endings.map((each) => this.noticeOf(each));
    try {
      await this.bulletin.post(notices, needless);
      for (const ending of endings) this.take(ending);
    } finally {
      for (const name of full) this.shrinking.delete(name);
    }
  }

  private needsCutOff(name: string): boolean {
    const most = tenantOf(name) === name ? MOST_OF_A_TENANT : MOST_OF_A_USER;
    return (this.groups.get(name)?.size ?? 0) >= most && !this.shrinking.has(name);
  }

  private olderHalfOf(name: string): Ending[] {
    const [group, cutOff] = [[...(this.groups.get(name) ?? [])], this.cutOffs.get(name)];
    const older = group.sort((a, b) => a.startedAt - b.startedAt).slice(0, group.length >> 1);
    return cutOff ? [...older, cutOff] : older;
  }

  private noticeOf(ending: Ending): Notice {
    const ttlMs = Math.max(0, ending.expiresAt - this.clock()) + MARGIN_MS;
    return { key: keyOf(ending), text: JSON.stringify(ending), ttlMs };
  }

  private isCutOff(ending: Ending): boolean {
    const { cutOffs } = this;
    return covers(cutOffs.get(ending.user), ending) || covers(cutOffs.get(tenantOf(ending.user)), ending);
  }

  private take(ending: Ending): void {
    if (this.isCutOff(ending) || (ending.id !== undefined && this.byId.has(ending.id))) return;
    if (ending.id !== undefined) return this.keep(ending);
    const { user } = ending;
    const earlier = this.cutOffs.get(user);
    const cutOff = earlier ? joined(user, [earlier, ending]) : ending;
    for (const each of this.groups.get(user) ?? []) if (covers(cutOff, each)) this.drop(each);
    this.keep(cutOff);
  }

  private keep(ending: Ending): void {
    if (ending.id === undefined) this.cutOffs.set(ending.user, ending);
    else this.byId.set(ending.id, ending);
    for (const name of groupsOf(ending)) entryOf(this.groups, name, () => new Set()).add(ending);
  }

  private drop(ending: Ending): void {
    if (ending.id === undefined) this.cutOffs.delete(ending.user);
    else this.byId.delete(ending.id);
    for (const name of groupsOf(ending)) {
      const group = this.groups.get(name);
      if (group?.delete(ending) && group.size === 0) this.groups.delete(name);
    }
  }

  private *all(): Iterator<Ending> {
    yield* this.byId.values();
    yield* this.cutOffs.values();
  }

  private sweep(): void {
    if (this.groups.size === 0) return;
    const before = this.clock() - MARGIN_MS;
    for (let count = 0; count < SWEPT_PER_POLL; count++) {
      const { done, value } = (this.sweeping ??= this.all()).next();
      if (done) {
        this.sweeping = undefined;
        return;
      }
      if (value.expiresAt < before) this.drop(value);
    }
  }
}
