import type { RefObject } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { partsOf } from '../names';

// People type "dave", or "dave@avis.com", for dave@AVIS or dave@avis.com@AVIS.

const isBare = (text: string): boolean => !/[@#%]/.test(text);
export const mayBeShort = (text: string): boolean =>
  text !== '' && (isBare(text) || /^[^@]+@[^@#%]+\.[^@#%]+$/.test(text));

/** The full name that a text stands for, among those that a picker offers. It refuses a text that names none, or two. */
export async function fullNameFor(text: string, find: (search: string) => Promise<string[]>): Promise<string> {
  if (!mayBeShort(text)) return text;
  const offered = await find(text);
  const meant = offered.filter((name) =>
    [name, partsOf(name).local].some((each) => each.toLowerCase() === text.toLowerCase()),
  );
  if (meant.length === 1) return meant[0] as string;
  if (meant.length > 1) throw new Error(`“${text}” could be ${meant.join(' or ')}. Pick one from the list.`);
  if (isBare(text)) throw new Error(`Nothing here is named “${text}”. Pick from the list, or type the name in full.`);
  return text;
}

export function showRefusal(input: HTMLInputElement | null, { message }: Error): void {
  input?.setCustomValidity(message);
  input?.reportValidity();
}

/** Holds the field's form back until `complete` has put the full name in it. Without `complete` it is there already. */
export function useCompletion(input: RefObject<HTMLInputElement | null>, complete?: () => Promise<void>): void {
  const [completions, setCompletions] = useState(0);
  const isBusy = useRef(false);
  useLayoutEffect(() => {
    const form = input.current?.form;
    if (!form || !complete) return undefined;
    function hold(event: Event): void {
      event.preventDefault();
      event.stopImmediatePropagation();
      if (isBusy.current) return;
      isBusy.current = true;
      complete?.()
        .then(
          () => setCompletions((count) => count + 1),
          (error: Error) => showRefusal(input.current, error),
        )
        .finally(() => (isBusy.current = false));
    }
    form.addEventListener('submit', hold, true);
    return () => form.removeEventListener('submit', hold, true);
  });
  useLayoutEffect(() => void (completions > 0 && input.current?.form?.requestSubmit()), [completions]);
}
