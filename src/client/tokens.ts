import type { Redemption } from '../authority/tokens/service';
import { CttmError } from '../base/errors';
import type { Caller } from '../policy/decisions/callers';
import { isName } from '../policy/decisions/resources';
import { type AppAddress, tokenInCookie } from './app-address';
import { call, faultOf, garbled, type Reply, type Service } from './call';

/** The service judges the token again at each question, so the app needs to know none of its rules. */
export interface RemoteCaller extends Caller {
  sealedToken?: string;
}

const isWellFormed = (token: unknown): token is string => typeof token === 'string' && /^[\w-]{1,4096}$/.test(token);

/** What a client that is bound to a tenant does with that tenant's tokens. */
export class RemoteTokens {
  private app: AppAddress | undefined;

  constructor(
    readonly service: Service,
    private readonly tenant: string,
    private readonly reporting: <T>(ask: () => Promise<T>) => Promise<T>,
  ) {}

  /** From now on, the cookie of the app at this origin counts. */
  serveAt(origin: string): AppAddress {
    if (this.app && this.app.origin !== origin) {
      throw new CttmError('invalid', `This client already serves ${this.app.origin}. Make one for each origin.`);
    }
    return (this.app = { tenant: this.tenant, origin });
  }

  inCookie(header: string | undefined): string | undefined {
    return this.app && tokenInCookie(this.app, header);
  }

  /** Whose token an end user has sent, if it is a current one of this tenant. */
  async holderOf(token: string): Promise<RemoteCaller | undefined> {
    if (!isWellFormed(token)) return undefined;
    const asking = (): Promise<Reply> => call(this.service, `/tenants/${this.tenant}/tokens/current`, token);
    return this.answer(asking, 401, ({ user }) => (isName(user, 'user') ? { user, sealedToken: token } : undefined));
  }

  redeem({ code, verifier, redirectUri }: Redemption): Promise<{ token: string; lastsMs: number } | undefined> {
    const form = { code, code_verifier: verifier, redirect_uri: redirectUri, grant_type: 'authorization_code' };
    return this.answer(this.posting('/oauth/token', form), 400, ({ access_token: token, expires_in: seconds }) =>
      isWellFormed(token) && typeof seconds === 'number' ? { token, lastsMs: seconds * 1_000 } : undefined,
    );
  }

  async revoke(token: string): Promise<void> {
    if (isWellFormed(token)) await this.answer(this.posting('/oauth/revoke', { token }), undefined, () => true);
  }

  private posting(path: string, form: Record<string, string>): () => Promise<Reply> {
    return () => call(this.service, path, undefined, new URLSearchParams({ ...form, client_id: this.tenant }));
  }

  /** Gives nothing for the status that means no, and rejects for all else that `read` cannot take. */
  private answer<T>(
    ask: () => Promise<Reply>,
    no: number | undefined,
    read: (json: Record<string, unknown>) => T | undefined,
  ): Promise<T | undefined> {
    return this.reporting(async () => {
      const reply = await ask();
      if (reply.status === no) return undefined;
      if (reply.status !== 200) throw faultOf(reply);
      const answer = read((reply.json ?? {}) as Record<string, unknown>);
      if (answer === undefined) throw garbled();
      return answer;
    });
  }
}
