import { engineOf } from '../support/engine';
import { open, refusal } from '../support/example';
import { folderOfFormat } from '../support/released-stores';
import { eventually, scratchFolder } from '../support/scratch';
import { bodyOf, expectProblem, serve, serveExample } from './support';

const REMOVE_BOB = '/tenants/UTSA/users/bob?wait=everywhere';

test('a change is answered once the other processes have it, and a dry run does not wait', async () => {
  const store = scratchFolder();
  const { carol } = await serveExample({}, { store });
  const other = await open({ store });
  expect(await bodyOf(carol.delete(`${REMOVE_BOB}&dryRun=true`))).not.toHaveProperty('everywhere');
  expect(await bodyOf(carol.delete(REMOVE_BOB))).toMatchObject({ changed: true, everywhere: true });
  expect(await other.check('bob@UTSA', 'library%UTSA')).toBe(false);
  await expectProblem(carol.delete('/tenants/UTSA/users/bob?wait=true'), 400, 'invalid', 'everywhere');
});

test('if that cannot be confirmed the answer is 202, and still holds a new key', async () => {
  const { authority, carol } = await serveExample();
  jest.spyOn(engineOf(authority).store.bulletin, 'call').mockRejectedValue(new Error());
  const { body } = await carol.post('/tenants/UTSA/keys?wait=everywhere', { user: 'bob@UTSA' }).expect(202);
  expect(body).toMatchObject({ changed: true, everywhere: false, key: expect.any(String) });
});

test("changes that wait do not hold back the tenant's next ones", async () => {
  const { authority, carol } = await serveExample();
  let confirm = () => {};
  const held = jest
    .spyOn(engineOf(authority).rollCall, 'hold')
    .mockReturnValue(new Promise((done) => (confirm = done)));
  const waiting = Array.from({ length: 8 }, () => bodyOf(carol.delete(REMOVE_BOB)));
  await eventually(async () => expect(held).toHaveBeenCalledTimes(8));
  confirm();
  await Promise.all(waiting);
});

test('at format 1 it is refused before anything changes', async () => {
  const store = folderOfFormat(1);
  const authority = await open({ store });
  const [operator, { revision }] = [(await serve(authority))('operator'), engineOf(authority)];
  await expect(authority.everywhere(revision)).rejects.toMatchObject(refusal('conflict', 'upgrade'));
  await expectProblem(operator.delete(REMOVE_BOB).set('If-Match', `${revision}`), 409, 'conflict', 'upgrade');
  expect(engineOf(authority).revision).toBe(revision);
});
