// The pages that a search finds, each with the text that matches.

import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { useQuery } from '../hooks';
import { t } from '../i18n';
import { Empty, When } from '../ui/states';
import { SITE, type Site, languageName } from './languages';
import { Marks, PAGE, type Page, titleOf } from './page';
import { uidIn } from './pickers';
import { LABELS, type PageRecord } from './record';

const SEARCHED = ['title', 'navTitle', 'subtitle', 'slug'] as const;
type Searched = (typeof SEARCHED)[number];

export interface Found extends Page {
  rootline: { uid: number }[];
  site: Site | null;
  records: Pick<PageRecord, Searched | 'language'>[];
}

interface Match {
  language: number;
  field: Searched;
  /** The text before the match, the match, and the text after it. */
  parts: [string, string, string];
}

interface Answer {
  page: Found | null;
  pageByUrl?: (Found & { language: number }) | null;
  pages: { nodes: Found[]; pageInfo: { hasNextPage: boolean } };
}

const SEARCH = `query($search: String, $uid: Int!, $url: String!, $isUrl: Boolean!) {
  pageByUrl(url: $url, includeInvisible: true) @include(if: $isUrl) { ...found language }
  page(uid: $uid, includeInvisible: true) { ...found }
  pages(search: $search, first: 50, includeInvisible: true) { nodes { ...found } pageInfo { hasNextPage } }
} fragment found on Page { ${PAGE} rootline { uid } ${SITE} records { language ${SEARCHED.join(' ')} } }`;

/** Without case and accents, which the database may ignore too. Each character keeps its position. */
function folded(text: string): string {
  return text.replace(/[^]/g, (character) => character.normalize('NFD').toLowerCase().charAt(0));
}

function firstMatch({ records }: Found, search: string): Match | undefined {
  for (const record of records) {
    for (const field of SEARCHED) {
      const text = record[field] ?? '';
      const start = folded(text).indexOf(folded(search));
      if (start < 0) continue;
      const end = start + search.length;
      return {
        language: record.language,
        field,
        parts: [text.slice(0, start), text.slice(start, end), text.slice(end)],
      };
    }
  }
  return undefined;
}

function Reason({ match: { language, field, parts }, site }: { match: Match; site: Site | null }): JSX.Element {
  const label = LABELS[field];
  return (
    <small class="block">
      {language === 0 ? label : t('{field} in {language}', { field: label, language: languageName(site, language) })}:{' '}
      {parts[0]}
      <mark>{parts[1]}</mark>
      {parts[2]}
    </small>
  );
}

/** The search as an absolute URL or one from the root, if it looks like an address. */
function urlIn(search: string): string {
  if (!/\/|[?&]id=/.test(search)) return '';
  if (/^(https?:\/)?\//i.test(search)) return search;
  return /^[^/?]+\.[^/?]+\//.test(search) ? `https://${search}` : `/${search}`;
}

interface Result {
  found: Found;
  language: number;
  match?: Match;
  /** Why it is found, if not for a text. */
  note?: string;
}

/** Exact hits come first, and each page comes once. */
function resultsIn({ page, pageByUrl, pages }: Answer, search: string): Result[] {
  const exact: Result[] = [];
  if (pageByUrl) {
    const match = firstMatch(
      { ...pageByUrl, records: pageByUrl.records.filter(({ language }) => language === pageByUrl.language) },
      search,
    );
    exact.push({ found: pageByUrl, language: pageByUrl.language, match, note: t('It has this address') });
  }
  if (page) exact.push({ found: page, language: 0, note: t('It has this uid') });
  const byText = pages.nodes.map((found): Result => {
    const match = firstMatch(found, search);
    return { found, language: match?.language ?? 0, match };
  });
  return [...exact, ...byText].filter(
    ({ found }, index, all) => all.findIndex((other) => other.found.uid === found.uid) === index,
  );
}

interface Props {
  search: string;
  /** Enter was pressed, perhaps before the results came. */
  picksFirst: boolean;
  /** Gets the language that matches too. */
  onPick: (page: Found, language: number) => void;
}

export function SearchResults({ search, picksFirst, onPick }: Props): JSX.Element {
  const url = urlIn(search);
  const loaded = useQuery<Answer>(SEARCH, { search, uid: uidIn(search) ?? 0, url, isUrl: !!url }, 200);
  const results = loaded.data ? resultsIn(loaded.data, search) : [];
  useEffect(() => {
    const [first] = results;
    if (picksFirst && first && !loaded.isLoading && !loaded.error) onPick(first.found, first.language);
  }, [picksFirst, loaded.isLoading]);
  return (
    <When loaded={loaded}>
      {({ pages: { pageInfo } }) => (
        <div class="items results">
          {results.map(({ found, language, match, note }) => (
            <button key={found.uid} onClick={() => onPick(found, language)}>
              {titleOf(found)} <small>{found.uid}</small> <Marks page={found} />
              {match ? <Reason match={match} site={found.site} /> : note && <small class="block">{note}</small>}
            </button>
          ))}
          {results.length === 0 && <Empty title={t('No page has this in a title or its address')} />}
          {pageInfo.hasNextPage && <p class="muted">{t('There are more. Type on to narrow them down.')}</p>}
        </div>
      )}
    </When>
  );
}
