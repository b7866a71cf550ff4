import { createStore } from '../../store';

export type Column = 'user' | 'role' | 'permission' | 'label' | 'tenant';

/** A table, and what it takes to tell its cells apart. */
export interface Source {
  text?: string;
  base64?: string;
  sheet?: string;
  header?: boolean;
  encoding?: string;
}

export interface Outline {
  sheets?: string[];
  header: boolean;
  headings: string[];
  columns: Partial<Record<Column, string>>;
  doubtful: { heading: string; values: string[] }[];
  sample: string[][];
  rows: number;
}

/** Rows that were pasted somewhere else, on their way to the page. */
export const pastedRows = createStore('');

const MOST_BYTES = 5 * 2 ** 20;

export async function base64Of(file: File): Promise<string> {
  if (file.size > MOST_BYTES) throw new Error('A table may be at most 5 MB here. Split it.');
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split('base64,')[1] ?? '');
    reader.onerror = () => reject(new Error('The file cannot be read. Choose it again.'));
    reader.readAsDataURL(file);
  });
}
