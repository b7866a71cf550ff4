const MOST_OF_A_KIND = 20;

/** Tells the developer of a likely mistake, as Node.js tells of its own: once, and only so many of one kind. */
export class Warnings {
  private readonly given = new Set<string>();

  constructor(private readonly code: string) {}

  give(message: string): void {
    if (this.given.size >= MOST_OF_A_KIND || this.given.has(message)) return;
    this.given.add(message);
    process.emitWarning(message, { type: 'CttmWarning', code: this.code });
  }
}
