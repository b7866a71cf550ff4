import type { IncomingMessage } from 'node:http';
import pino, { type Logger } from 'pino';
import { withoutAppPath } from '../../../middleware/http/exchange';
import { pathOf } from '../../../middleware/http/problems';
import type { Authority } from '../../authority/authority';
import { escapeUnsafe } from '../../files/text/escape';
import type { Settings } from './settings';
import type { Observer } from './shortcut';

const KEY = /cttm[a-z]*_[\w-]{40,}/g;
const URL_PASSWORD = /(?<=:\/\/)[^\s/"\\]{1,500}@/g;
/** Messages quote their input as JSON does, and that input may be from a body. */
const QUOTED = /"([^"\\]|\\.)*"/g;
const PROBES = ['/healthz', '/readyz', '/metrics'];
const LONGEST_TEXT = 500;
const REPEAT_MS = 10_000;

/** Makes one write of the lines of one turn of the event loop, and not a system call for each request. */
function byTurn(stream: NodeJS.WriteStream): { write(line: string): void } {
  let lines = '';
  function flush(): void {
    if (lines !== '') stream.write(lines);
    lines = '';
  }
  process.on('exit', flush);
  return {
    write(line) {
      if (lines === '') setImmediate(flush);
      lines += line;
    },
  };
}

/** Writes the time once in each millisecond, and not for each of its lines. */
function timestamps(): () => string {
  let last = { at: 0, text: '' };
  return () => {
    const at = Date.now();
    if (at !== last.at) last = { at, text: `,"time":"${new Date(at).toISOString()}"` };
    return last.text;
  };
}

/** JSON lines on standard output. A key that somebody sends in the wrong place, such as a path, is masked. */
export function openLog({ logLevel, operatorKey }: Settings): Logger {
  const escapedKey = operatorKey && JSON.stringify(operatorKey).slice(1, -1);
  function streamWrite(line: string): string {
    let masked = line.trimEnd().replace(KEY, '[key]');
    // The pattern is slow, since it is tried at every character.
    if (masked.includes('://')) masked = masked.replace(URL_PASSWORD, '[password]@');
    return `${escapeUnsafe(escapedKey ? masked.replaceAll(escapedKey, '[key]') : masked)}\n`;
  }
  return pino(
    {
      level: logLevel,
      timestamp: timestamps(),
      formatters: { level: (level) => ({ level }) },
      hooks: { streamWrite },
    },
    byTurn(process.stdout),
  );
}

export function logRequests(log: Logger, addressOf: (req: IncomingMessage) => string | undefined): Observer {
  return function logRequest(req, res) {
    const began = performance.now();
    const [{ method, url = '', headers }, ip] = [req, addressOf(req)];
    res.on('close', () => {
      const path = withoutAppPath(pathOf(url));
      log[PROBES.includes(path) ? 'debug' : 'info'](
        {
          method,
          path: path.slice(0, LONGEST_TEXT),
          status: res.headersSent ? res.statusCode : undefined,
          ms: Math.round((performance.now() - began) * 10) / 10,
          ip,
          requestId: headers['x-request-id']?.slice(0, LONGEST_TEXT),
        },
        'request',
      );
    });
  };
}

export function logEvents(log: Logger, authority: Authority): void {
  let last = { message: '', at: -Infinity };
  authority
    .on('change', ({ revision, action, tenant, actor }) => log.info({ revision, action, tenant, actor }, 'change'))
    .on('decision', ({ user, permissions, allowed }) => log.debug({ user, permissions, allowed }, 'decision'))
    .on('refusal', ({ user, code, message, method, path }) => {
      const reason = message.replace(QUOTED, '…');
      log.warn({ method, path: path.slice(0, LONGEST_TEXT), user, code, reason }, 'refusal');
    })
    .on('error', ({ message, stack, cause }) => {
      // A store that is down fails every poll.
      if (message === last.message && performance.now() - last.at < REPEAT_MS) return;
      last = { message, at: performance.now() };
      // An error's other fields are left out: a parser's holds the body.
      log.error({ reason: message, cause: (cause as Error | undefined)?.message, stack }, 'error');
    });
}
