import type { Grant } from '../../api/types';
import { kindOf } from '../../names';

/** Completes "`to` … `what`". */
export function verbOf({ what, to }: Pick<Grant, 'what' | 'to'>): string {
  if (kindOf(what) === 'permission') return 'has';
  return kindOf(to) === 'user' ? 'is a member of' : 'inherits';
}
