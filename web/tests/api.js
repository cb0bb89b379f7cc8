// The gateway under test, and its API.
import assert from 'node:assert/strict';

export const { GATEWAY, TOKEN, FORMS_TOKEN } = process.env;

export async function graphql(query, variables) {
  const headers = { 'content-type': 'application/json', authorization: `Bearer ${TOKEN}` };
  const answer = await (
    await fetch(`${GATEWAY}/graphql`, { method: 'POST', headers, body: JSON.stringify({ query, variables }) })
  ).json();
  assert.equal(answer.errors, undefined);
  return Object.values(answer.data)[0];
}
