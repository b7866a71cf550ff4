import { Pacer } from '../../engine/work/pacer';
import { CttmError, quote } from '../../base/errors';
import { questionOn } from '../../policy/decisions/resources';
import { typeOf } from '../../policy/facts/resource-types';
import { readList } from '../../base/values';
import { inOneStep } from '../../base/work';
import { fromPortable } from '../../policy/conditions';
import type { Passed } from '../../policy/decisions/terms';
import { type Fields, readObject, readOptionalObject } from '../../base/fields';
import { passedIn, readAction, readResource, readSubject, readTokenSubject } from './entities';
import type { DecisionPoint } from './point';

interface Decision {
  decision: boolean;
  context?: Fields;
}

const MOST_EVALUATIONS = 1_000;
const PARTS = ['subject', 'action', 'resource', 'context'];

/** Each semantic, with the decision at which it stops. */
const STOPS_AT = new Map<unknown, boolean | undefined>([
  ['execute_all', undefined],
  ['deny_on_first_deny', false],
  ['permit_on_first_permit', true],
]);

/** What the remote guard asks for in `options`. */
interface Extensions {
  /** The resource and the context are as `toPortable` writes them. */
  cttm_portable?: unknown;
  /** A denial is to tell whether some resource might allow, and the type that the permission is about. */
  cttm_any_resource?: unknown;
}

function readPassed(request: Fields, { cttm_portable }: Extensions): Passed {
  const { resource, context } = passedIn(request);
  return cttm_portable === true
    ? { resource: fromPortable(resource), context: fromPortable(context) }
    : { resource, context };
}

export async function evaluate(point: DecisionPoint, request: Fields, extensions: Extensions = {}): Promise<Decision> {
  const subject =
    readSubject(request.subject, point.tenant) ?? (await readTokenSubject(point.engine, request.subject, point.tenant));
  const [action, resource] = [readAction(request.action), readResource(request.resource)];
  const { view } = point.engine;
  const { permissions, passed } = questionOn(view, point.spelling, action, resource, readPassed(request, extensions));
  if (extensions.cttm_any_resource !== true) return { decision: await point.decide(subject, permissions, passed) };
  return {
    decision: false,
    context: {
      cttm_conditional: await point.couldAllow(subject, permissions, passed.context),
      cttm_type: typeOf(view, permissions[0] ?? '')?.name,
    },
  };
}

function readStop(options: unknown): boolean | undefined {
  const semantic = readOptionalObject(options, 'options').evaluations_semantic ?? 'execute_all';
  if (STOPS_AT.has(semantic)) return STOPS_AT.get(semantic);
  throw new CttmError(
    'invalid',
    `options.evaluations_semantic must be one of ${[...STOPS_AT.keys()].join(', ')}, not ${quote(semantic)}.`,
  );
}

/** A fault in one item is a denial of that item alone. */
async function evaluateItem(point: DecisionPoint, defaults: Fields, item: unknown): Promise<Decision> {
  try {
    const own = readObject(item, 'An evaluation');
    const request = Object.fromEntries(PARTS.map((key) => [key, key in own ? own[key] : defaults[key]]));
    return await evaluate(point, request, defaults.options ?? {});
  } catch (error) {
    if (!(error instanceof CttmError) || error.code !== 'invalid') throw error;
    return { decision: false, context: { error: { status: 400, message: error.message } } };
  }
}

/** If the budget ends the request first, nobody is left to hear of this one's failure. */
const started = <T>(work: Promise<T>): Promise<T> => {
  work.catch(() => undefined);
  return work;
};

export async function evaluateMany(point: DecisionPoint, request: Fields): Promise<Decision | Fields> {
  const stopsAt = readStop(request.options);
  const items = readList(request.evaluations ?? [], 'evaluations', MOST_EVALUATIONS);
  if (items.length === 0) return evaluate(point, request);
  for (const key of PARTS) readOptionalObject(request[key], key);

  const pacer = new Pacer(point.budget);
  const evaluations: Decision[] = [];
  for (const item of items) {
    // An evaluation does most of its work before it first waits, so that is paced and counted here.
    const { decided } = await pacer.run(inOneStep(() => ({ decided: started(evaluateItem(point, request, item)) })));
    evaluations.push(await decided);
    if (evaluations.at(-1)?.decision === stopsAt) break;
  }
  return { evaluations };
}
