import { CttmError, type ErrorCode } from './errors';

/** A change has taken effect in this process, wherever it was made. */
export interface ChangeEvent {
  revision: number;
  at: string;
  /** What was asked for, such as `grant` or `deleteTenant`. `reload` means that the whole policy was read anew. */
  action: string;
  /** The tenant that acted. */
  tenant?: string;
  /** The user who asked; none for the operator. */
  actor?: string;
  /** The tenants that it touches, in lower case; `*` stands for all. */
  tenants: string[];
}

/** A request, as events name it. */
export type Where = Pick<DecisionEvent, 'method' | 'path'>;

/** A guard or a decision route has decided. */
export interface DecisionEvent {
  /** None if nobody was signed in. */
  user?: string;
  permissions: string[];
  allowed: boolean;
  method: string;
  /** Without the query, which may hold secrets. */
  path: string;
}

/** A router has refused a request, or a sign-in has failed. */
export interface RefusalEvent {
  user?: string;
  code: ErrorCode | 'unauthenticated';
  status: number;
  message: string;
  method: string;
  path: string;
}

export interface AuthorityEvents {
  change: ChangeEvent;
  decision: DecisionEvent;
  refusal: RefusalEvent;
  /** A failure in the background, such as a store out of reach. It never crashes the app, listener or not. */
  error: Error;
}

type Listener<E extends keyof AuthorityEvents> = (event: AuthorityEvents[E]) => unknown;

/** Unlike Node's emitter it never throws: not for an unheard error, and not for a listener's. */
export class Events {
  private readonly listeners: { [E in keyof AuthorityEvents]: Set<Listener<E>> } = {
    change: new Set(),
    decision: new Set(),
    refusal: new Set(),
    error: new Set(),
  };

  on<E extends keyof AuthorityEvents>(name: E, listener: Listener<E>): void {
    if (!Object.hasOwn(this.listeners, name) || typeof listener !== 'function') {
      throw new CttmError(
        'invalid',
        `Give a function, and one of these events: ${Object.keys(this.listeners).join(', ')}.`,
      );
    }
    this.listeners[name].add(listener);
  }

  off<E extends keyof AuthorityEvents>(name: E, listener: Listener<E>): void {
    if (Object.hasOwn(this.listeners, name)) this.listeners[name].delete(listener);
  }

  isHeard(name: keyof AuthorityEvents): boolean {
    return this.listeners[name].size > 0;
  }

  emit<E extends keyof AuthorityEvents>(name: E, event: AuthorityEvents[E]): void {
    for (const listener of this.listeners[name]) {
      (async () => listener(event))().catch((error: unknown) => name !== 'error' && this.report(error));
    }
  }

  readonly report = (error: unknown): void => {
    this.emit('error', typeof error === 'object' && error !== null ? (error as Error) : new Error(String(error)));
  };
}
