import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { ROOT } from '../support/scratch';

const running = new Set<ChildProcess>();

async function stop(child: ChildProcess) {
  if (running.has(child) && child.kill()) await once(child, 'close');
}

afterEach(() => Promise.all([...running].map(stop)));

/** Runs what `npm start` runs, or another sample. Rejects with its output if it ends before it has printed an address. */
export function startSamples(env: Record<string, string>, script = 'samples/start.ts') {
  const child = spawn(process.execPath, ['--import', 'tsx', script], {
    cwd: ROOT,
    env: { ...process.env, PORT: '0', CTTM_REDIS: '', ...env },
  });
  running.add(child);
  let output = '';
  return new Promise<{ origin: string; stop: () => Promise<void> }>((resolve, reject) => {
    child.stderr.on('data', (data) => (output += data));
    child.stdout.on('data', (data) => {
      const origin = /are at (\S+)\/\n/.exec((output += data))?.[1];
      if (origin) resolve({ origin, stop: () => stop(child) });
    });
    child.on('close', (code) => {
      running.delete(child);
      reject(new Error(`Exit ${code}: ${output}`));
    });
  });
}
