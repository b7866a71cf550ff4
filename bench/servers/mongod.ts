import { condaProgram } from './conda';
import type { Program } from './process';

const findMongod = condaProgram({ program: 'mongod', name: 'mongodb', version: '8.0' });

export async function mongod(...settings: string[]): Promise<Program> {
  return {
    path: await findMongod(),
    args: (port, folder) => [
      ...['--bind_ip', '127.0.0.1', '--port', `${port}`, '--dbpath', folder, '--nounixsocket'],
      ...['--wiredTigerCacheSizeGB', '1', '--setParameter', 'diagnosticDataCollectionEnabled=false', ...settings],
    ],
    ready: /Waiting for connections/i,
  };
}
