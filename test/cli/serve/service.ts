import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { openExample } from '../../support/example';
import { eventually, ROOT, scratchFolder } from '../../support/scratch';

// A test may start several processes, which is slow on a busy machine.
jest.setTimeout(180_000);

const running: ChildProcess[] = [];
afterEach(() => {
  for (const child of running.splice(0)) child.kill('SIGKILL');
});

export const WITHOUT_CTTM = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^CTTM_/.test(name)));

interface Launch {
  args?: string[];
  env?: Record<string, string>;
  /** An installed command, in place of the checkout's. */
  command?: string;
}

/** Runs `cttm serve` on a free loopback port, with a folder as its working directory, until the test ends. */
export function launch(cwd: string, { args = [], env, command = join(ROOT, 'dist/src/cli/main.js') }: Launch = {}) {
  const child = spawn(process.execPath, [command, 'serve', '--port', '0', ...args], {
    cwd,
    env: { ...WITHOUT_CTTM, ...env },
  });
  running.push(child);
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) child[name].on('data', (chunk) => (output[name] += chunk));
  const exited = once(child, 'close').then(([code]) => code);
  const lines = (msg?: string) =>
    output.stdout
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line))
      .filter((line) => !msg || line.msg === msg);
  return {
    output,
    exited,
    lines,
    stop: () => {
      child.kill('SIGTERM');
      return exited;
    },
  };
}

export async function start(cwd: string, options?: Launch) {
  const service = launch(cwd, options);
  const url: string = await eventually(() => {
    const [listening] = service.lines('listening');
    if (!listening) throw new Error(`Not listening: ${service.output.stderr}`);
    return listening.url;
  });
  const shownKey = () => eventually(() => /cttmop_[\w-]+/.exec(service.output.stderr)![0]);
  return { ...service, url, shownKey };
}

/** A folder whose default store holds the example, with the discount shared. */
export async function exampleFolder() {
  const folder = scratchFolder();
  const example = await openExample({ store: join(folder, 'cttm-data') });
  await example.shareDiscount();
  return { ...example, folder };
}

/** Waits until a service has followed a change that another process made. */
export function reached(url: string, { revision }: { revision: number }) {
  return eventually(async () => {
    const ready = (await (await fetch(`${url}/readyz`)).json()) as { revision: number };
    expect(ready.revision).toBeGreaterThanOrEqual(revision);
  });
}
