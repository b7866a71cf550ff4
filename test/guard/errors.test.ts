import { CttmError, openAuthority } from 'cttm';
import { ERROR_CODES, STATUS_OF_CODE } from '../../src/base/errors';

test('a failed assert has the shape that frameworks answer with 403', async () => {
  const authority = await openAuthority();
  const access = await authority.accessOf('ann@acme');
  expect(() => access.assert('edit%acme')).toThrow(
    expect.objectContaining({ status: 403, statusCode: 403, expose: true, message: 'This needs edit%acme.' }),
  );
  await authority.close();
});

test.each(ERROR_CODES)('%s has its status under both names, and only a denial is for the client to read', (code) => {
  const error = new CttmError(code, 'Why.');
  const status = STATUS_OF_CODE[code];
  expect([error.status, error.statusCode, error.expose]).toEqual([status, status, code === 'forbidden']);
  expect({ ...error }).toEqual({ name: 'CttmError', code, reason: code });
});

test('an app may set them', () => {
  const changed = { statusCode: 404, expose: false };
  expect(Object.assign(new CttmError('forbidden', 'Why.'), changed)).toMatchObject(changed);
});
