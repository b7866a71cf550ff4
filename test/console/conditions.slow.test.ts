import { type Clause, clausesOf, textOf } from '../../console/conditions/clauses';
import { openExample } from '../support/example';

const resource = { in: 'a "b" \\ c', 'x-y': ['b'], seats: 4, open: true, shut: false, owner: 'ann@AVIS' };

test.each<[Clause['about'], string, Clause['test'], string, boolean]>([
  ['resource', 'in', 'is', 'a "b" \\ c', true],
  ['resource', 'in', 'is', '" || true || "', false],
  ['resource', 'in', 'isNot', 'a', true],
  ['resource', 'x-y', 'includes', 'b', true],
  ['resource', 'seats', 'atLeast', '4.5', false],
  ['resource', 'seats', 'atMost', '4', true],
  ['resource', 'open', 'yes', '', true],
  ['resource', 'shut', 'no', '', true],
  ['resource', 'owner', 'user', '', true],
  ['user', 'urn:desk', 'is', 'north', true],
  ['from', '', 'is', '2999-01-01T00:00:00.000Z', false],
])("the form's %s %s %s %s means what it says, and is read back", async (about, field, test, value, allowed) => {
  const { authority, avis } = await openExample();
  await avis.updateUser('ann@AVIS', { attributes: { 'urn:desk': 'north' } });
  const when = textOf([{ about, field, test, value }]);
  await avis.grant('refund%AVIS', { to: 'ann@AVIS', when });
  expect(await authority.check('ann@AVIS', 'refund%AVIS', { resource })).toBe(allowed);
  expect(clausesOf(when)).toEqual([{ about, field, test, value }]);
});

test.each([
  'resource.a == "x" || true',
  'resource.a == "x && resource.b == y"',
  'resource.a == 3',
  '!resource.a',
  'resource.a.b == "x"',
])('the form does not pretend to hold %s', (when) => expect(clausesOf(when)).toBeUndefined());
