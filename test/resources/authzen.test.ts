import { roleOn } from 'cttm';
import { decisionRouter } from 'cttm/express';
import express from 'express';
import request from 'supertest';
import { give, OPERATOR_KEY, user } from '../decisions/support';
import { openBuilder } from './support';

const [SAM, BOB, ANN] = [user('sam', 'sparks'), user('bob'), user('ann')];
const doc = (id: string, properties?: object) => ({ type: 'doc', id, properties });
const READ = { name: 'doc.read' };

/** Sam has project 12, Bob two documents, and Ann all of acme. */
async function setUp() {
  const builder = await openBuilder();
  await builder.shareWithCrew();
  for (const id of ['aB3x', 'Ab3X']) await builder.acme.grant(roleOn('editor#acme', 'doc', id), { to: 'bob@acme' });
  await builder.acme.grant('viewer#acme', { to: 'ann@acme' });
  const app = express().use(decisionRouter(builder.authority, { operatorKey: OPERATOR_KEY }));
  const ask = async (endpoint: string, body: object) =>
    (
      await request(app)
        .post(`/tenants/ACME/access/v1/${endpoint}`)
        .auth(OPERATOR_KEY, { type: 'bearer' })
        .send(body)
        .expect(200)
    ).body;
  return { ...builder, ask };
}

test("a permission about the resource's type is asked as it is", async () => {
  const { ask } = await setUp();
  const cases = [
    [SAM, doc('d1', { projectId: 12 }), true],
    [SAM, doc('d1', { projectId: 13 }), false],
    [SAM, doc('12'), false],
    [SAM, { type: 'project', id: '12' }, false],
    [BOB, doc('aB3x'), true],
    [BOB, doc('ab3x'), false],
    [BOB, doc('d1', { _id: 'aB3x' }), false],
    [ANN, doc('d1'), true],
    [ANN, doc(''), false],
    [ANN, doc('d1', { tenant: 'sparks' }), false],
    [ANN, doc('d1', { tenant: null }), false],
    [ANN, { type: 'tenant', id: 'acme' }, true],
    [SAM, { type: 'tenant', id: 'acme' }, false],
  ] as const;
  const evaluations = cases.map(([subject, resource]) => ({ subject, resource }));
  expect(await ask('evaluations', { action: READ, evaluations })).toEqual({
    evaluations: cases.map(([, , decision]) => ({ decision })),
  });
});

test("action:type still decides other actions, and does not get round a permission's condition", async () => {
  const { ask, acme } = await setUp();
  await give(acme, 'bob@acme', 'invoice.approve:invoice%acme', 'print:invoice%acme');
  await acme.grant('approver#acme', { to: 'bob@acme' });
  for (const [submitter, names] of [
    ['bob@acme', ['print']],
    ['ann@acme', ['invoice.approve', 'print']],
  ] as const) {
    const asked = { subject: BOB, resource: { type: 'invoice', id: '1', properties: { submitter } } };
    expect((await ask('search/action', asked)).results).toEqual(names.map((name) => ({ name })));
    expect(await ask('evaluation', { ...asked, action: { name: 'print' } })).toEqual({ decision: true });
    const approves = await ask('evaluation', { ...asked, action: { name: 'invoice.approve' } });
    expect(approves).toEqual({ decision: submitter !== 'bob@acme' });
  }
});

test('the searches find what evaluations allow', async () => {
  const { ask } = await setUp();
  const readers = (resource: object) => ask('search/subject', { subject: { type: 'user' }, action: READ, resource });
  expect(await readers(doc('aB3x'))).toEqual({ results: [ANN, BOB] });
  expect(await readers(doc('d1', { projectId: '12' }))).toEqual({
    results: [ANN],
    context: { hidden: [{ tenant: 'sparks', count: 1 }] },
  });
  expect(await readers(doc('aB3x', { tenant: 'sparks' }))).toEqual({ results: [] });

  const actions = async (subject: object, resource: object) =>
    (await ask('search/action', { subject, resource })).results;
  expect(await actions(BOB, doc('aB3x'))).toEqual([{ name: 'doc.edit' }, READ]);
  expect(await actions(SAM, doc('d1', { projectId: 12 }))).toEqual([READ]);
  expect(await actions(SAM, doc('d1'))).toEqual([]);

  const found = (subject: object, type: string, page?: object) =>
    ask('search/resource', { subject, action: { name: `${type}.read` }, resource: { type }, page });
  expect(await found(SAM, 'project')).toEqual({ results: [{ type: 'project', id: '12' }] });
  expect(await found(SAM, 'doc')).toEqual({ results: [], context: { conditional: true } });
  expect(await found(ANN, 'doc')).toEqual({ results: [], context: { whole_type: true } });
  const first = await found(BOB, 'doc', { limit: 1 });
  const second = await found(BOB, 'doc', { limit: 1, token: first.page.next_token });
  expect([...first.results, ...second.results].map(({ id }) => id).sort()).toEqual(['Ab3X', 'aB3x']);
});
