import { fork } from 'node:child_process';

/** Runs an exported function of a bench file in a process of its own, so that no measurement inherits another's heap. */
export function inProcess<A extends unknown[], R>(
  file: string,
  task: (...args: A) => Promise<R>,
  ...args: A
): Promise<R> {
  return inProcessWithHeap(8_192, file, task, ...args);
}

export function inProcessWithHeap<A extends unknown[], R>(
  heapMb: number,
  file: string,
  task: (...args: A) => Promise<R>,
  ...args: A
): Promise<R> {
  const execArgv = [...process.execArgv, '--expose-gc', `--max-old-space-size=${heapMb}`];
  const child = fork(__filename, [file, task.name, JSON.stringify(args)], { execArgv });
  return new Promise((resolve, reject) => {
    let result: R;
    child.on('message', (message: { result: R }) => (result = message.result));
    child.on('exit', (code) => (code === 0 ? resolve(result) : reject(new Error(`${task.name} failed.`))));
  });
}

if (require.main === module) {
  const [file, name, args] = process.argv.slice(2) as [string, string, string];
  const task: (...args: unknown[]) => Promise<unknown> = module.require(file)[name];
  void task(...JSON.parse(args)).then((result) => process.send?.({ result }, () => process.exit(0)));
}
