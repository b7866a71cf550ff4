import { HashIndex } from './hash-index';
import { hashOf, hasPartAt } from './spelling';

/** Numbers some stems of one kind, such as `edit%`, from 1 up. */
export class Stems {
  private readonly index = new HashIndex();
  private readonly spellings = [''];

  constructor(
    private readonly sigil: string,
    stems: Iterable<string>,
  ) {
    for (const stem of stems) {
      if (!stem.endsWith(sigil) || this.numberOf(stem) !== 0) continue;
      this.index.add(hashOf(stem), this.spellings.length);
      this.spellings.push(stem);
    }
  }

  get count(): number {
    return this.spellings.length - 1;
  }

  /** The number of the stem that a text starts with, or 0. What follows it need not be a tenant's name. */
  numberOf(text: string): number {
    const { index } = this;
    const length = text.indexOf(this.sigil) + 1;
    const hash = hashOf(text, length);
    for (let slot = index.seek(hash, hash); slot >= 0; slot = index.seek(hash, slot + 1)) {
      const number = index.idAt(slot);
      if (hasPartAt(text, 0, this.stemOf(number))) return number;
    }
    return 0;
  }

  stemOf(number: number): string {
    return this.spellings[number]!;
  }
}
