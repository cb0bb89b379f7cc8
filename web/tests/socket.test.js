import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { test } from 'node:test';
import { createClient } from 'graphql-ws';
import WebSocket from 'ws';

const { GATEWAY, TOKEN, SQL_CLIENT, EXAMPLES } = process.env;
const url = `${GATEWAY.replace('http', 'ws')}/graphql`;
const WATCH =
  'subscription($known: String) { menuChanged(profile: "default", uid: 1, knownEtag: $known) { etag url errorCode } }';
const patience = { timeout: 60_000 };

function connect(context, connectionParams) {
  const client = createClient({ url, webSocketImpl: WebSocket, connectionParams, retryAttempts: 0 });
  context.after(() => client.dispose());
  return client;
}

function sql(input) {
  const [program, ...options] = JSON.parse(SQL_CLIENT);
  execFileSync(program, options, { input });
}

const next = async (stream) => (await stream.next()).value;
const watchedMenus = async () =>
  (await (await fetch(`${GATEWAY}/metrics`)).text()).match(/^t3gate_watched_menus (\d+)/m)[1];

test('watchers hear of a change, and only of a change, through one shared check', patience, async (context) => {
  const first = connect(context).iterate({ query: WATCH });
  const before = (await next(first)).data.menuChanged;
  const informed = connect(context).iterate({ query: WATCH, variables: { known: before.etag } });
  const heard = Promise.all([next(first), next(informed)]);

  sql("UPDATE pages SET subtitle = 'not in the menu'; DO SLEEP(0.3); UPDATE pages SET title = 'Heard' WHERE uid = 2");
  for (const { data } of await heard) {
    const menu = await fetch(GATEWAY + data.menuChanged.url);
    assert.notEqual(data.menuChanged.etag, before.etag);
    assert.equal(data.menuChanged.etag, menu.headers.get('etag'));
    assert.match(await menu.text(), /Heard/);
  }
  assert.equal(await watchedMenus(), '1');

  sql('UPDATE pages SET hidden = 1 WHERE uid = 1');
  assert.equal((await next(first)).data.menuChanged.errorCode, 'PAGE_NOT_FOUND');
  sql('UPDATE pages SET hidden = 0');
  await Promise.all([first.return(), informed.return()]);
  while ((await watchedMenus()) !== '0');
});

test('the subscriptions in the docs run', patience, async (context) => {
  const examples = JSON.parse(EXAMPLES);
  assert.ok(examples.length > 0);
  for (const query of examples) {
    assert.ok((await next(connect(context).iterate({ query }))).data.menuChanged.etag);
  }
});

test('the socket has the token rules and the limits of HTTP', patience, async (context) => {
  const ask = (query, token) => next(connect(context, { Authorization: `Bearer ${token}` }).iterate({ query }));
  assert.equal((await ask('{ profiles { name } }', 'wrong')).errors[0].extensions.code, 'UNAUTHENTICATED');
  assert.equal((await ask('{ profiles { name } }', TOKEN)).data.profiles.length, 3);
  await assert.rejects(
    ask(`{ page(uid: 1) { ${'parent {'.repeat(40)} uid ${'}'.repeat(42)}`),
    ([error]) => error.extensions.limit === 'depth',
  );
  assert.equal(
    (await ask('subscription { menuChanged(profile: "none") { url } }')).errors[0].extensions.code,
    'PROFILE_NOT_FOUND',
  );
  await assert.rejects(ask(`{ __typename }${' '.repeat(100_000)}`));

  const client = connect(context);
  const answers = await Promise.allSettled(Array.from({ length: 33 }, () => next(client.iterate({ query: WATCH }))));
  assert.deepEqual(
    answers.flatMap(({ reason = [] }) => reason.map((error) => error.extensions.limit)),
    ['socket-operations'],
  );
});

test('a socket that never says hello is closed', patience, async () => {
  const [code] = await once(new WebSocket(url, 'graphql-transport-ws'), 'close');
  assert.equal(code, 4408);
});
