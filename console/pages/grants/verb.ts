import type { Grant } from '../../api/types';
import { kindOf, resourceOf } from '../../names';

/** Completes "`to` … `what`". */
export function verbOf({ what, to }: Pick<Grant, 'what' | 'to'>): string {
  if (kindOf(what) === 'permission' || resourceOf(what)) return 'has';
  return kindOf(to) === 'user' ? 'is a member of' : 'inherits';
}
