import type { AddressInfo } from 'node:net';
import { openAuthority } from 'cttm';
import { createApp } from './app';

async function start(): Promise<void> {
  // In memory, as the sample's own data is.
  const app = await createApp(await openAuthority());
  const server = app.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', (error?: Error) => {
    if (error) throw error;
    console.log(`Listening on http://127.0.0.1:${(server.address() as AddressInfo).port}`);
  });
}
void start();
