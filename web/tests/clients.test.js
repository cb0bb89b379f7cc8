import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { ApolloClient, CombinedGraphQLErrors, HttpLink, InMemoryCache, gql } from '@apollo/client';
import { BatchHttpLink } from '@apollo/client/link/batch-http';
import { PersistedQueryLink } from '@apollo/client/link/persisted-queries';
import { GraphQLWsLink } from '@apollo/client/link/subscriptions';
import { relayStylePagination } from '@apollo/client/utilities';
import { Client, fetchExchange } from '@urql/core';
import { persistedExchange } from '@urql/exchange-persisted';
import { createClient } from 'graphql-ws';
import relayCompiler from 'relay-compiler';
import { firstValueFrom } from 'rxjs';
import WebSocket from 'ws';

// Node 20 lacks it.
globalThis.WebSocket = WebSocket;

const uri = `${process.env.GATEWAY}/graphql`;
const headers = { authorization: `Bearer ${process.env.TOKEN}` };
const sha256 = (text) => createHash('sha256').update(text).digest('hex');
const apollo = (link, typePolicies) => new ApolloClient({ link, cache: new InMemoryCache({ typePolicies }) });
const TITLE = 'query Title($uid: Int!, $language: Int) { page(uid: $uid, language: $language) { title } }';

for (const useGETForHashedQueries of [false, true]) {
  test(`Apollo goes on after a persisted query's hash (GET: ${useGETForHashedQueries})`, async () => {
    const client = apollo(new PersistedQueryLink({ sha256, useGETForHashedQueries }).concat(new HttpLink({ uri })));
    for (const uid of [1, 2]) {
      assert.equal((await client.query({ query: gql(TITLE), variables: { uid } })).data.page.title, `Page ${uid}`);
    }
  });
}

test('urql does so too', async () => {
  const exchanges = [persistedExchange({ generateHash: async (text) => sha256(text) }), fetchExchange];
  const client = new Client({ url: uri, exchanges });
  for (const uid of [1, 2]) {
    assert.equal((await client.query(TITLE, { uid })).data.page.title, `Page ${uid}`);
  }
  assert.equal((await client.query('{ nothing }', {})).error.graphQLErrors[0].extensions.code, 'BAD_REQUEST');
});

test("Apollo's cache keeps the languages of two sites apart", async () => {
  const [client, query] = [apollo(new HttpLink({ uri })), gql('{ sites { languages { languageId title } } }')];
  await client.query({ query });
  assert.deepEqual(
    client.readQuery({ query }).sites.map(({ languages }) => languages[0].title),
    ['English', 'Deutsch'],
  );
});

test('Apollo pages through a connection, in batches', async () => {
  const client = apollo(new BatchHttpLink({ uri }), { Query: { fields: { pages: relayStylePagination() } } });
  const query = gql(`query($after: String) { pages(first: 2, after: $after) {
    edges { cursor node { uid } } pageInfo { hasPreviousPage hasNextPage startCursor endCursor } } }`);
  let pages;
  do {
    await client.query({ query, variables: { after: pages?.pageInfo.endCursor }, fetchPolicy: 'network-only' });
    pages = client.readQuery({ query }).pages;
  } while (pages.pageInfo.hasNextPage);
  assert.deepEqual(
    pages.edges.map(({ node }) => node.uid),
    [1, 2, 3, 4, 9],
  );
});

test('a variable that Apollo leaves undefined changes nothing', async () => {
  const mutation = gql(`mutation($title: String, $until: DateTime) {
    updatePage(input: { uid: 4, title: $title, endTime: $until }) { page { title endTime } } }`);
  const client = apollo(new HttpLink({ uri, headers }));
  await client.mutate({ mutation, variables: { until: '2036-01-01T00:00:00Z' } });
  const { page } = (await client.mutate({ mutation, variables: { title: 'New', until: undefined } })).data.updatePage;
  assert.deepEqual([page.title, page.endTime], ['New', '2036-01-01T00:00:00Z']);
});

test('Apollo subscribes, and hears of an invalid subscription', async (context) => {
  const socket = createClient({ url: uri.replace('http', 'ws'), retryAttempts: 0 });
  context.after(() => socket.dispose());
  const first = (text) => firstValueFrom(apollo(new GraphQLWsLink(socket)).subscribe({ query: gql(text) }));
  assert.ok((await first('subscription { menuChanged(profile: "default") { etag } }')).data.menuChanged.etag);
  const { error } = await first('subscription { nothing }');
  assert.ok(CombinedGraphQLErrors.is(error), error);
});

test("Relay's compiler takes every connection", (context) => {
  const folder = mkdtempSync(join(tmpdir(), 't3gate-relay-'));
  context.after(() => rmSync(folder, { recursive: true }));
  const connection = (key, field) =>
    `(first: $first, after: $after) @connection(key: "app_${key}") { edges { node { ${field} } } }`;
  const query = `query appQuery($first: Int = 10, $after: String) {
    pages${connection('pages', 'uid')}
    page(uid: 1) { subpages${connection('subpages', 'title')} site { languages { languageId } } }
    form(name: "a") { submissions${connection('submissions', 'createdAt')} }
    deliveries${connection('deliveries', 'state')} }`;
  const settings = { src: 'src', schema: 'schema.graphql', language: 'javascript' };
  mkdirSync(join(folder, 'src'));
  copyFileSync('../schema/schema.graphql', join(folder, 'schema.graphql'));
  writeFileSync(join(folder, 'src/app.js'), `graphql\`${query}\`;`);
  writeFileSync(join(folder, 'relay.config.json'), JSON.stringify(settings));
  execFileSync(relayCompiler, [], { cwd: folder, encoding: 'utf8' });
  assert.deepEqual(readdirSync(join(folder, 'src/__generated__')), ['appQuery.graphql.js']);
});
