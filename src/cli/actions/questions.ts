import { kindOf } from '../../policy/facts/names';
import { explanationLines } from '../chain';
import { readObject } from '../input';
import { EXIT, printJson, printLines, printNote } from '../output';
import { typeAbout } from '../resource-types';
import type { Shared } from '../shared';
import { reading } from '../stores';

type Options = Shared & { resource?: string; context?: string };

async function passedIn({ resource, context }: Options): Promise<{ resource?: object; context?: object }> {
  return { resource: await readObject(resource, '--resource'), context: await readObject(context, '--context') };
}

export async function check(user: string, permission: string, options: Options): Promise<void> {
  const passed = await passedIn(options);
  const allowed = await reading(options, async (authority) => {
    if (await authority.check(user, permission, passed)) return true;
    // Neither a misspelt name nor a forgotten --resource should pass for a plain denial.
    const { reason, blocked } = await authority.explain(user, permission, passed);
    const areKnown = (await authority.exists(user)) && (await authority.exists(permission));
    const areOfKind = kindOf(user) === 'user' && kindOf(permission) === 'permission';
    const type = await typeAbout(authority, permission);
    if (!areKnown || !areOfKind || type || blocked?.some(({ failed }) => failed)) printNote(`Note: ${reason}`);
    if (type && !passed.resource) printNote(`Note: A role on a resource counts only for a ${type.name} in --resource.`);
    return false;
  });
  process.exitCode = allowed ? EXIT.yes : EXIT.no;
  if (options.json) printJson({ user, permission, allowed });
  else printLines([allowed ? 'allowed' : 'denied']);
}

export async function explain(user: string, permission: string, options: Options): Promise<void> {
  const passed = await passedIn(options);
  const explanation = await reading(options, (authority) => authority.explain(user, permission, passed));
  if (options.json) printJson(explanation);
  else printLines(explanationLines(explanation));
}
