/** What one process learns at each poll. */
export interface BulletinHead {
  /** Tells this bulletin from one that was lost. None until a process has answered. */
  epoch?: string;
  /** Rises with each posting. */
  serial: number;
  /** The number of the latest roll call, and of the latest that this process answered. None if it is not listed. */
  called: number;
  answered?: number;
}

/** A short-lived text that every process reads. Posting a key again replaces it. */
export interface Notice {
  key: string;
  text: string;
  ttlMs: number;
}

/** A process that may be deciding. */
export interface ListedProcess {
  answered: number;
  maxStalenessMs: number;
}

export interface Roster {
  called: number;
  members: Record<string, ListedProcess>;
}

/** What processes tell each other durably, apart from the log, which keeps everything for good. */
export interface Bulletin {
  head(process: string): Promise<BulletinHead>;
  /** Hands over, in any order, at least the notices that were posted after a head with this serial and before this call. */
  noticesAfter(serial: number, take: (text: string) => void): Promise<void>;
  /** Resolves once they are durable. `superseded` are the keys of notices that these make needless. */
  post(notices: Notice[], superseded: string[]): Promise<void>;

  /** Starts a roll call, and gives its number. */
  call(): Promise<number>;
  /** Lists a process. False if it has no right to write. */
  answer(process: string, member: ListedProcess): Promise<boolean>;
  roster(): Promise<Roster>;
  /** Takes a process off the list. With a roll call's number, only if that call stands unanswered. */
  strike(process: string, call?: number): Promise<void>;
  /** If the roster has grown long, replaces each of its crowds with a stand-in under a new name, in one atomic step. */
  shorten(): Promise<void>;
  /** For how long after a write a server that is cut off may still answer reads without it. */
  readLagMs(): Promise<number>;
  /** For a store that is read at once and never lags: a text that changes with each commit and each notice. */
  stampNow?(): string;
}

/** The clock keeps numbers rising also after a restored backup has set them back. */
export const numberAfter = (last: number): number => Math.max(last + 1, Date.now());
