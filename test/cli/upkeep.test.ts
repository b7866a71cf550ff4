import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { openExample } from '../support/example';
import { workspace } from './run';

test('remove-expired and archive say what they did', async () => {
  const { cwd, cttm } = workspace();
  const { authority, avis } = await openExample({ store: join(cwd, 'cttm-data'), now: () => Date.UTC(2020, 0, 1) });
  await avis.grant('refund%AVIS', { to: 'ann@AVIS', expiresAt: '2020-02-01T00:00:00Z' });
  expect(cttm('remove-expired --before 2021-01-01').stdout).toBe('Removed 1 expired grant.\n');
  // The command would wait for this process, which is blocked while it runs.
  await authority.close();
  expect(cttm('archive old.jsonl --before 2021-01-01').stdout).toBe(
    'Moved 5 entries of the log, through revision 5, to old.jsonl.\n',
  );
  expect(existsSync(join(cwd, 'old.jsonl'))).toBe(true);
  expect(cttm('check bob@UTSA library%UTSA').stdout).toContain('allowed');
  expect(cttm('archive new.jsonl --before yesterday')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('ISO'),
  });
});
