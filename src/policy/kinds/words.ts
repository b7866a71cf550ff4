// A fact in words. The command and the CSV file make plain text of the parts, and the console draws the marked ones.
import { idSpelt } from '../facts/ids';
import { resourceIn, wholeOf } from '../facts/names';

export type Part =
  | string
  | { is: 'name'; name: string }
  | { is: 'names'; names: readonly string[] }
  /** What a person typed, such as a label. It is shown as JSON. */
  | { is: 'value'; value: unknown }
  | { is: 'condition'; when: string }
  | { is: 'expiry'; at: string }
  | { is: 'warning'; text: string };

export type Phrase = Part[];

/** One that is false, empty or undefined is left out, so that a kind can write `isSet && term`. */
export type Term = Part | Phrase | false | undefined;

export interface Words {
  /** Which fact it is, such as "grant reader#shop to ann@shop". */
  subject: Part | Phrase;
  /** Its values, such as "suspended". */
  terms?: Term[];
  /** More terms, for which the command's short lines have no room. */
  details?: Term[];
  /** What has happened if it was replaced, and reads as before. */
  unseenEdit?: string;
}

export const named = (name: string): Part => ({ is: 'name', name });
export const listed = (names: readonly string[]): Part => ({ is: 'names', names });
export const typed = (value: unknown): Part => ({ is: 'value', value });
export const condition = (when?: string): Term => when !== undefined && { is: 'condition', when };
export const expiry = (at?: string): Term => at !== undefined && { is: 'expiry', at };
export const SUSPENDED: Part = { is: 'warning', text: 'suspended' };

/** A tag for templates: phrase`key of ${named(user)}`. */
export function phrase(texts: TemplateStringsArray, ...parts: Part[]): Phrase {
  return texts.flatMap((text, at) => [text, parts[at] ?? '']).filter((part) => part !== '');
}

export function phrasesOf(terms: Term[] = []): Phrase[] {
  return terms.flatMap((term) => (term ? [[term].flat()] : []));
}

/** `viewer#acme on project 12`, with the app's own id. Any other name stays as it is. */
export function nameInWords(name: string): string {
  const resource = resourceIn(name);
  const id = resource && idSpelt(resource.id);
  if (!resource || id === undefined) return name;
  return `${wholeOf(name)} on ${resource.type} ${/^[\p{L}\p{N}_./:-]+$/u.test(id) ? id : JSON.stringify(id)}`;
}

function textOfPart(part: Part): string {
  if (typeof part === 'string') return part;
  switch (part.is) {
    case 'name':
      return nameInWords(part.name);
    case 'names':
      return `[${part.names.map(nameInWords).join(', ')}]`;
    case 'value':
      return JSON.stringify(part.value);
    case 'condition':
      return `when ${JSON.stringify(part.when)}`;
    case 'expiry':
      return `expires ${part.at}`;
    case 'warning':
      return part.text;
  }
}

/** As plain text, with commas between them. */
export function textOf(terms: Term[] | undefined): string {
  return phrasesOf(terms)
    .map((parts) => parts.map(textOfPart).join(''))
    .join(', ');
}
