import { exampleFolder, start } from '../cli/serve/service';
import { clientAt } from './support';

test('cttm serve has SCIM at its root, and logs no key', async () => {
  const { folder, utsa } = await exampleFolder();
  const { key } = await utsa.issueScimKey();
  const { url, output } = await start(folder, { env: { CTTM_OPERATOR_KEY: 'from-the-environment' } });
  const base = `${url}/tenants/UTSA/scim/v2`;
  const { id, meta } = await clientAt(base, key).must('POST', '/Users', { userName: 'dave' });
  expect(new URL(meta.location).pathname).toBe(`/tenants/UTSA/scim/v2/Users/${id}`);
  expect(await clientAt(base, key).find('/Users', 'userName eq "dave"')).toEqual([id]);
  expect(output.stdout + output.stderr).not.toContain(key);
});
