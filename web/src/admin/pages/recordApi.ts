// Reads and writes a page's records. Each call gives all of them as they then are.

import { mutate, request } from '../api';
import { PAGE, type Page } from './page';
import { type PageRecord, RECORDS } from './record';

interface Answer {
  page: { records: PageRecord[] } | null;
}

async function write(declarations: string, call: string, variables: object): Promise<PageRecord[]> {
  return (await mutate<Answer>(declarations, call, variables, `page { ${RECORDS} }`)).page?.records ?? [];
}

export async function fetchRecords(uid: number): Promise<PageRecord[]> {
  const query = `query($uid: Int!) { page(uid: $uid, includeInvisible: true) { ${RECORDS} } }`;
  return (await request<Answer>(query, { uid })).page?.records ?? [];
}

/** `null` if the page is deleted. */
export async function fetchLivePage(uid: number): Promise<Page | null> {
  const query = `query($uid: Int!) { page(uid: $uid, includeInvisible: true) { ${PAGE} } }`;
  const { page } = await request<{ page: Page | null }>(query, { uid });
  return page?.deleted ? null : page;
}

export function updateRecord(uid: number, { language, version }: PageRecord, values: object): Promise<PageRecord[]> {
  const input = { uid, expectedVersion: version, ...values };
  return language === 0
    ? write('$input: UpdatePageInput!', 'updatePage(input: $input)', { input })
    : write('$input: UpdatePageTranslationInput!', 'updatePageTranslation(input: $input)', {
        input: { ...input, language },
      });
}

export function createTranslation(uid: number, language: number, values: object): Promise<PageRecord[]> {
  return write('$input: CreatePageTranslationInput!', 'createPageTranslation(input: $input)', {
    input: { uid, language, title: '', ...values },
  });
}

export function deleteTranslation(uid: number, { language, version }: PageRecord): Promise<PageRecord[]> {
  return write(
    '$uid: Int!, $language: Int!, $version: String',
    'deletePageTranslation(uid: $uid, language: $language, expectedVersion: $version)',
    { uid, language, version },
  );
}
