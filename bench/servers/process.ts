// The servers in this folder are the tests' too.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export interface Program {
  path: string;
  args(port: number, folder: string): string[];
  /** What it prints once it takes connections. */
  ready: RegExp;
}

export async function unusedPort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as { port: number };
  await once(server.close(), 'close');
  return port;
}

/** A server on a loopback port, which keeps its port and its folder over a restart. */
export class ServerProcess {
  port = 0;
  folder = '';
  private child: ChildProcess | undefined;

  constructor(private readonly program: () => Program | Promise<Program>) {}

  /** Does nothing if it is running. */
  async start(): Promise<void> {
    if (this.child) return;
    const { path, args, ready } = await this.program();
    this.port ||= await unusedPort();
    this.folder ||= mkdtempSync(join(tmpdir(), 'cttm-server-'));
    // A file, since a full pipe would stop the server while a test waits in spawnSync.
    const outputPath = join(this.folder, 'output.log');
    const output = openSync(outputPath, 'w');
    const child = (this.child = spawn(path, args(this.port, this.folder), { stdio: ['ignore', output, output] }));
    closeSync(output);
    const killChild = (): boolean => child.kill('SIGKILL');
    process.once('exit', killChild);
    child.on('close', () => process.off('exit', killChild)).on('exit', () => (this.child = undefined));
    await once(child, 'spawn');
    for (let text = ''; !ready.test(text); text = readFileSync(outputPath, 'utf8')) {
      if (!this.child)
        throw new Error(`${path} ended before it was ready:\n${readFileSync(outputPath, 'utf8').slice(-4_000)}`);
      await sleep(20);
    }
  }

  async stop(signal: NodeJS.Signals = 'SIGKILL'): Promise<void> {
    if (this.child?.kill(signal)) await once(this.child, 'exit');
  }

  /** Stops it for good, and deletes its data. */
  async remove(): Promise<void> {
    await this.stop();
    if (this.folder) rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
