import type { RequestHandler } from 'express';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import { pathOf } from '../../../middleware/http/problems';
import type { AuthorityProcess } from '../../authority/command/process';
import type { Observer } from './shortcut';

/** A label never holds a name or a path: that would let any caller grow the metrics, and any reader see names. */
const ROUTES: [label: string, path: RegExp][] = [
  ['evaluation', /^\/tenants\/[^/]+\/access\/v1\/evaluation\/?$/i],
  ['evaluations', /^\/tenants\/[^/]+\/access\/v1\/evaluations\/?$/i],
  ['search', /^\/tenants\/[^/]+\/access\/v1\/search\//i],
  ['oslo', /^\/tenants\/[^/]+\/oslo\/?$/i],
  ['auth', /^\/tenants\/[^/]+\/(auth|tokens)\//i],
  ['oauth', /^\/(oauth|tenants\/[^/]+\/app)\//i],
  ['keystone', /^\/v3(\/|$)/i],
  ['scim', /^\/tenants\/[^/]+\/scim\/v2(\/|$)/],
  ['admin', /^\/tenants(\/|$)/i],
  ['sso', /^\/sso(\/|$)/i],
  ['console', /^\/console(\/|$)/i],
];
const SECONDS = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10];

export function openMetrics(here: AuthorityProcess): { measure: Observer; report: RequestHandler } {
  const register = new Registry();
  const registers = [register];
  collectDefaultMetrics({ register });

  const decisions = new Counter({
    name: 'cttm_decisions_total',
    help: 'Decisions made. Each item of a batch is one.',
    labelNames: ['decision'],
    registers,
  });
  const [allows, denies] = [decisions.labels('allow'), decisions.labels('deny')];
  for (const each of [allows, denies]) each.inc(0);
  here.events.on('decision', ({ allowed }) => (allowed ? allows : denies).inc());

  const errors = new Counter({ name: 'cttm_errors_total', help: 'Failures, such as a store out of reach.', registers });
  here.events.on('error', () => errors.inc());

  const durations = new Histogram({
    name: 'cttm_request_duration_seconds',
    help: 'How long requests take.',
    labelNames: ['route', 'status'],
    buckets: SECONDS,
    registers,
  });
  const revision = new Gauge({ name: 'cttm_revision', help: 'The revision of the policy here.', registers });
  const staleness = new Gauge({
    name: 'cttm_staleness_seconds',
    help: 'The time since the store last confirmed the policy here.',
    registers,
  });

  return {
    measure({ url = '' }, res) {
      const [asked, began] = [pathOf(url), performance.now()];
      const route = ROUTES.find(([, path]) => path.test(asked))?.[0] ?? 'other';
      res.on('finish', () => durations.observe({ route, status: res.statusCode }, (performance.now() - began) / 1_000));
    },
    report(_req, res, next) {
      revision.set(here.revision());
      staleness.set(here.stalenessMs() / 1_000);
      register.metrics().then((text) => res.set('Content-Type', register.contentType).end(text), next);
    },
  };
}
