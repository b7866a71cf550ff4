import type { Authority } from '../../authority/authority';
import { type Assertion, readPolicy } from '../../authority/command/policy-files';
import { CttmError } from '../../base/errors';
import { isObject } from '../../base/fields';
import { positionInWords } from '../../base/source-positions';
import type { Explanation } from '../../policy/shown/explanation';
import { showTime } from '../../base/values';
import { explanationLines } from '../chain';
import { nameOfInput, readInput } from '../input';
import { EXIT, printJson, printLines } from '../output';
import { typeAbout } from '../resource-types';
import type { Shared } from '../shared';
import { using } from '../stores';

type Filed = Assertion & { file: string };

interface Failure extends Omit<Filed, 'at'> {
  at?: string;
  message: string;
  explanation: Explanation;
}

/** What would have an assertion denied whatever the policy, so that a `deny` would pass for ever. */
async function flawIn(authority: Authority, { user, permission, resource }: Filed): Promise<string | undefined> {
  if (!(await authority.exists(user)) || !(await authority.exists(permission)))
    return 'a test can name only what exists';
  const type = await typeAbout(authority, permission);
  if (!type || !isObject(resource)) return undefined;
  if (!(type.tenantField in resource))
    return `its resource lacks the field ${type.tenantField}, which every ${type.name} needs`;
  const isInexact = (id: unknown): boolean => typeof id === 'number' && !Number.isSafeInteger(id);
  const field = type.idFields.find((each) => [resource[each]].flat().some(isInexact));
  return field && `${field} was read as a number that is no id. Put it in quotes`;
}

async function failureOf(authority: Authority, assertion: Filed): Promise<Failure | undefined> {
  const { user, permission, expected, resource, context } = assertion;
  const flaw = await flawIn(authority, assertion);
  if (!flaw && (await authority.check(user, permission, { resource, context })) === (expected === 'allow'))
    return undefined;
  const at = showTime(assertion.at);
  const claim = `${user} should be ${expected === 'allow' ? 'allowed' : 'denied'} ${permission}${at ? ` at ${at}` : ''}`;
  const message = flaw ? `${claim}, but ${flaw}.` : `${claim}.`;
  return { ...assertion, at, message, explanation: await authority.explain(user, permission, { resource, context }) };
}

export async function test(paths: string[], { json, encoding }: Shared & { encoding?: string }): Promise<void> {
  const assertions: Filed[] = [];
  const failures: Failure[] = [];
  let time: number | undefined;
  await using({ now: () => time ?? Date.now() }, async (authority) => {
    for (const path of paths) {
      const fileName = nameOfInput(path);
      const file = await readPolicy(await readInput(path), { fileName, encoding });
      await file.applyTo(authority);
      for (const assertion of file.assertions) assertions.push({ file: fileName, ...assertion });
    }
    for (const assertion of assertions) {
      time = assertion.at;
      const failure = await failureOf(authority, assertion);
      if (failure) failures.push(failure);
    }
  });
  if (assertions.length === 0) {
    throw new CttmError(
      'invalid',
      `${paths.map(nameOfInput).join(', ')}: There are no assertions. Add tests, such as: tests: [{ user: bob@UTSA, allow: discount%AVIS }]`,
    );
  }

  const [passed, failed] = [assertions.length - failures.length, failures.length];
  process.exitCode = failed > 0 ? EXIT.no : EXIT.yes;
  if (json) return printJson({ passed, failed, failures });
  printLines([
    ...failures.flatMap((failure) => [
      `${positionInWords(failure)}: ${failure.message}`,
      ...explanationLines(failure.explanation).map((line) => `  ${line}`),
    ]),
    `${passed} passed, ${failed} failed.`,
  ]);
}
