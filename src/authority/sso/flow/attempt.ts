import type { SignInFailure } from '../../../federation/failure';
import { leftGroupsOut, type Vouched } from '../../../federation/identity';
import type { Incoming } from '../../../federation/saml/logout';
import type { Outgoing } from '../../../federation/saml/outgoing';
import { providerIdOf } from '../../../federation/settings';
import { recordFailure, recordSignIn } from '../diagnostics';
import { noteOverage } from '../overages';
import { type Answer, keepAnswer, keepPending, type Pending, takeAnswer } from '../pending';
import { newToken } from '../records';
import { beginSession } from '../sessions';
import { signIn } from '../sign-in';
import type { SignedIn } from '../signed-in';
import { lastForeignTrade } from '../trial';
import { countSuccess, mayAttempt, type Step } from './attempt-counts';
import type { AfterLogout } from './logout';
import { loadOidc, loadSaml, protocolOf } from './protocols';
import type { Exchange } from './site';

/** What ties a sign-in to the browser that started it. */
export type BrowserMark = Pending['browser'];

/** What a sign-in needs of the person's browser. */
export interface Browser {
  ip: string;
  /** Whether it has signed out since its last sign-in. The provider must then ask again who is there. */
  hasSignedOut(): boolean;
  mark(): BrowserMark;
  /** Throws unless this browser was given that mark. */
  requireMark(mark: BrowserMark): void;
}

/** One request that takes a step of a sign-in or a logout at a tenant. A step that is refused throws a `SignInFailure`. */
export class Attempt {
  /** Where the person wanted to go, once that is known. */
  returnTo?: string;
  /** What the provider said of them, once that is verified. It goes into the record of a failure. */
  private vouched?: Vouched;

  constructor(
    private readonly exchange: Exchange,
    private readonly browser: Browser,
  ) {}

  /** As first written. */
  get tenant(): string {
    return this.exchange.tenant.name;
  }

  /** Counts this attempt, and says whether it is within the limit. */
  isAllowed(step: Step): Promise<boolean> {
    return mayAttempt(this.exchange, step);
  }

  /** Gives the request that the browser is to take to the provider. */
  async start(returnTo: string): Promise<Outgoing> {
    const { exchange, browser } = this;
    const { engine } = exchange.site;
    // An XML id may not start with a digit.
    const id = `_${newToken()}`;
    const protocol = await protocolOf(exchange);
    const { oidc, ...outgoing }: Outgoing & Pick<Pending, 'oidc'> = await protocol.signInRequest(
      exchange,
      id,
      browser.hasSignedOut(),
    );
    const foreignTrade = oidc && (await lastForeignTrade(engine, exchange.tenant));
    await keepPending(engine, exchange, id, { browser: browser.mark(), returnTo, oidc, foreignTrade });
    return outgoing;
  }

  /** Gives a ticket for `redeemTicket`. */
  async takeSamlResponse(form: Record<string, unknown>): Promise<string> {
    return (await loadSaml()).consumeAssertion(this.exchange, form);
  }

  async takeSamlLogout(incoming: Incoming): Promise<AfterLogout> {
    return (await loadSaml()).singleLogout(this.exchange, incoming);
  }

  async takeOidcCallback(query: string): Promise<Answer | AfterLogout> {
    const { takeCallback } = await loadOidc();
    const came = await takeCallback(this.exchange, query, ({ returnTo, browser }) => {
      this.returnTo = returnTo;
      this.browser.requireMark(browser);
    });
    if ('vouched' in came) this.vouched = came.vouched;
    return came;
  }

  async takeOidcLogout(token: unknown): Promise<void> {
    return (await loadOidc()).backChannelLogout(this.exchange, token);
  }

  /** Keeps a verified answer over one more redirect. */
  ticketFor(answer: Answer): Promise<string> {
    return keepAnswer(this.exchange.site.engine, this.exchange, answer);
  }

  async redeemTicket(ticket: string): Promise<Answer> {
    const answer = await takeAnswer(this.exchange.site.engine, this.exchange, ticket);
    this.returnTo = answer.returnTo;
    // One that started at the provider has no mark.
    if (answer.browser) this.browser.requireMark(answer.browser);
    this.vouched = answer.vouched;
    return answer;
  }

  /** Signs in the person whom the provider has vouched for. `keep` puts the sign-in into their session. */
  async admit(answer: Answer, keep: (signedIn: SignedIn) => Promise<void>): Promise<void> {
    const { exchange } = this;
    const { site, tenant, sso } = exchange;
    const { engine } = site;
    const { nameId, sessionIndex, idToken, attributes, sessionEndsAt = Infinity } = answer.vouched;
    const admitted = await signIn(engine, tenant.name, answer, site.quotas);

    const lifetimeMs = Math.max(1, Math.min(site.maxSessionAgeMs, sessionEndsAt - Date.now()));
    await keep({
      ...(await beginSession(engine, exchange, admitted.user, answer.vouched, lifetimeMs)),
      born: admitted.born,
      revision: admitted.revision,
      logout: nameId && { providerId: providerIdOf(sso.settings), nameId, sessionIndex, idToken },
    });
    // The person is in, whether or not these are kept.
    await Promise.all([
      recordSignIn(engine, tenant, admitted, answer.vouched),
      noteOverage(engine, tenant, { name: admitted.user, born: admitted.born }, leftGroupsOut(new Map(attributes))),
      countSuccess(exchange),
    ]).catch(engine.events.report);
  }

  /** Keeps a failure for the tenant's admin, and gives the reference to show the person. */
  recordFailure(failure: SignInFailure): Promise<string> {
    return recordFailure(this.exchange.site.engine, this.exchange.tenant, failure, this.vouched);
  }
}
