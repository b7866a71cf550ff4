import { engineOf } from '../../authority/authority';
import { explanationLines } from '../chain';
import { EXIT, printJson, printLines, printNote } from '../output';
import type { Shared } from '../shared';
import { reading } from '../stores';

export async function check(user: string, permission: string, options: Shared): Promise<void> {
  const allowed = await reading(options, async (authority) => {
    const kinds = await engineOf(authority).peek((view) => [view.name(user)?.kind, view.name(permission)?.kind]);
    if (kinds[0] !== 'user' || kinds[1] !== 'permission') {
      printNote(`Note: ${(await authority.explain(user, permission)).reason}`);
    }
    return authority.check(user, permission);
  });
  process.exitCode = allowed ? EXIT.yes : EXIT.no;
  if (options.json) printJson({ user, permission, allowed });
  else printLines([allowed ? 'allowed' : 'denied']);
}

export async function explain(user: string, permission: string, options: Shared): Promise<void> {
  const explanation = await reading(options, (authority) => authority.explain(user, permission));
  if (options.json) printJson(explanation);
  else printLines(explanationLines(explanation));
}
