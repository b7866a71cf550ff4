import type { Term } from './terms';

const CHARACTERS_PER_AUTHOR = 500_000;

/**
 * How much of each other tenant's conditions one preview reads. The rest count as conditional access.
 * A stranger could otherwise write so many that the preview of getting rid of them never ends.
 */
export class ConditionRation {
  private readonly admitted = new Set<string>();
  private readonly spent = new Map<string, number>();

  constructor(private readonly viewer: string) {}

  admits({ author, when }: Term): boolean {
    if (author === this.viewer || this.admitted.has(when)) return true;
    const spent = (this.spent.get(author) ?? 0) + when.length;
    if (spent > CHARACTERS_PER_AUTHOR) return false;
    this.spent.set(author, spent);
    this.admitted.add(when);
    return true;
  }
}
