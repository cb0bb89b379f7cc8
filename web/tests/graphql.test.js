import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { buildClientSchema, buildSchema, findBreakingChanges, getIntrospectionQuery, validateSchema } from 'graphql';
import { auditServer } from 'graphql-http';

const url = `${process.env.GATEWAY}/graphql`;

test('no audit of graphql-http fails, be it a MUST, a SHOULD or a MAY', async () => {
  const results = await auditServer({ url });
  assert.ok(results.filter(({ name }) => name.startsWith('MUST')).length > 10);
  assert.deepEqual(
    results.filter(({ status }) => status !== 'ok').map(({ name, reason }) => `${name}: ${reason}`),
    [],
  );
});

test('graphql-js builds a valid schema from the introspection, equal to the SDL', async () => {
  const body = JSON.stringify({ query: getIntrospectionQuery({ specifiedByUrl: true, inputValueDeprecation: true }) });
  const answer = await fetch(url, { method: 'POST', headers: { 'content-type': 'application/json' }, body });
  const served = buildClientSchema((await answer.json()).data);
  const published = buildSchema(readFileSync('../schema/schema.graphql', 'utf8'));
  assert.deepEqual(validateSchema(served), []);
  // graphql-js gives the SDL its own, newer definition of @deprecated.
  const changes = findBreakingChanges(published, served).filter(
    ({ description }) => !/from deprecated/.test(description),
  );
  assert.deepEqual(changes, []);
});
