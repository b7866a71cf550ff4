import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Authority, openAuthority } from 'cttm';

/** Fills a store in a folder that lasts for as long as `use` takes. */
export async function withStore<T>(
  fill: (authority: Authority) => Promise<void>,
  use: (store: string) => Promise<T>,
): Promise<T> {
  const store = mkdtempSync(join(tmpdir(), 'cttm-bench-'));
  try {
    const authority = await openAuthority({ store });
    await fill(authority).finally(() => authority.close());
    return await use(store);
  } finally {
    rmSync(store, { recursive: true, force: true });
  }
}
