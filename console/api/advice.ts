import type { RefusalReason } from '../../src/base/errors';
import { reasonOfWarning, type WarningReason } from '../../src/base/warning-texts';
import { inWords } from '../names';

// The server says what is wrong in one sentence, and then advises programmers. Where that advice names options
// that the console has not, or calls otherwise, the console gives its own.

const FOR_REFUSALS: Partial<Record<RefusalReason, string>> = {
  last_admin: 'Appoint another first.',
  shares_dropped: 'Stop sharing them under “Resources” first.',
};

const FOR_WARNINGS: Record<WarningReason, string> = {
  never_lapses: 'Let them lapse under “Role rules”, or set up provisioning.',
};

function advised(message: string, advice: string | undefined): string {
  return inWords(advice === undefined ? message : `${message.split('. ', 1)[0]}. ${advice}`);
}

export const refusalForAdmins = ({ detail, reason }: { detail: string; reason: RefusalReason }): string =>
  advised(detail, FOR_REFUSALS[reason]);

export function warningForAdmins(warning: string): string {
  const reason = reasonOfWarning(warning);
  return advised(warning, reason && FOR_WARNINGS[reason]);
}
