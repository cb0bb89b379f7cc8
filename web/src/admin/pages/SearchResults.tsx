// The pages that a search finds, each with the text that matches.

import type { JSX } from 'preact';
import { useQuery } from '../hooks';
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
  pages: { nodes: Found[]; pageInfo: { hasNextPage: boolean } };
}

const SEARCH = `query($search: String, $uid: Int!) {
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
  return (
    <small class="block">
      {LABELS[field]}
      {language !== 0 && ` in ${languageName(site, language)}`}: {parts[0]}
      <mark>{parts[1]}</mark>
      {parts[2]}
    </small>
  );
}

interface Props {
  search: string;
  /** Gets the language that matches too. */
  onPick: (page: Found, language: number) => void;
}

export function SearchResults({ search, onPick }: Props): JSX.Element {
  const loaded = useQuery<Answer>(SEARCH, { search, uid: uidIn(search) ?? 0 }, 200);
  return (
    <When loaded={loaded}>
      {({ page, pages: { nodes, pageInfo } }) => (
        <div class="items results">
          {[...(page ? [page] : []), ...nodes.filter(({ uid }) => uid !== page?.uid)].map((found) => {
            const match = found === page ? undefined : firstMatch(found, search);
            return (
              <button key={found.uid} onClick={() => onPick(found, match?.language ?? 0)}>
                {titleOf(found)} <small>{found.uid}</small> <Marks page={found} />
                {found === page && <small class="block">It has this uid</small>}
                {match && <Reason match={match} site={found.site} />}
              </button>
            );
          })}
          {!page && nodes.length === 0 && <Empty title="No page has this in a title or its address" />}
          {pageInfo.hasNextPage && <p class="muted">There are more. Type on to narrow them down.</p>}
        </div>
      )}
    </When>
  );
}
