import type { AddressInfo } from 'node:net';
import { openAuthority } from 'cttm';
import mongoose from 'mongoose';
import { createApp } from './app';

async function start(): Promise<void> {
  await mongoose.connect(process.env.MONGODB_URL ?? 'mongodb://127.0.0.1/projects');
  const app = await createApp(await openAuthority({ store: mongoose.connection }));
  const server = app.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', (error?: Error) => {
    if (error) throw error;
    console.log(`The projects are at http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  });
}
void start();
