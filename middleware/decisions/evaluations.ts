import { Pacer } from '../../src/authority/pacer';
import { CttmError, quote } from '../../src/base/errors';
import { permissionsFor } from '../../src/policy/decisions/resources';
import { readList } from '../../src/base/values';
import type { Work } from '../../src/base/work';
import type { Fields } from './bodies';
import { readAction, readObject, readOptionalObject, readResource, readSubject } from './entities';
import type { DecisionPoint } from './point';

interface Decision {
  decision: boolean;
  context?: Fields;
}

const MOST_EVALUATIONS = 1_000;

/** Each semantic, with the decision at which it stops. */
const STOPS_AT = new Map<unknown, boolean | undefined>([
  ['execute_all', undefined],
  ['deny_on_first_deny', false],
  ['permit_on_first_permit', true],
]);

export function evaluate(point: DecisionPoint, request: Fields): Decision {
  const subject = readSubject(request.subject, point.tenant);
  const permissions = permissionsFor(point.tenant, readAction(request.action), readResource(request.resource));
  readOptionalObject(request.context, 'context');
  return { decision: point.decide(subject, permissions) };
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
function evaluateItem(point: DecisionPoint, defaults: Fields, item: unknown): Decision {
  try {
    const { subject, action, resource, context } = { ...defaults, ...readObject(item, 'An evaluation') };
    return evaluate(point, { subject, action, resource, context });
  } catch (error) {
    if (!(error instanceof CttmError)) throw error;
    return { decision: false, context: { error: { status: 400, message: error.message } } };
  }
}

export async function evaluateMany(point: DecisionPoint, request: Fields): Promise<Decision | Fields> {
  const stopsAt = readStop(request.options);
  const items = readList(request.evaluations ?? [], 'evaluations', MOST_EVALUATIONS);
  if (items.length === 0) return evaluate(point, request);
  for (const key of ['subject', 'action', 'resource', 'context']) readOptionalObject(request[key], key);
  const { subject, action, resource, context } = request;

  function* inOrder(): Work<Decision[]> {
    const decisions: Decision[] = [];
    for (const item of items) {
      decisions.push(evaluateItem(point, { subject, action, resource, context }, item));
      if (decisions.at(-1)?.decision === stopsAt) break;
      yield;
    }
    return decisions;
  }
  return { evaluations: await new Pacer().run(inOrder()) };
}
