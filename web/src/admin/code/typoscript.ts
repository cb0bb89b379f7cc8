import type { Completion, CompletionContext, CompletionResult } from '@codemirror/autocomplete';
import { StreamLanguage, type StringStream } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import type { MenuKind } from '../profiles/kinds';

const PROPERTIES = {
  startPID: 'the page that the menu starts at',
  scopePID: 'the branch that the profile applies to',
  typeNum: 'the type in index.php?type=…',
  special: 'the kind of menu',
  entryLevel: 'the level that the menu starts at',
  expandAll: '0 expands only active pages',
  alwaysActivePIDlist: 'pages that are always active',
  begin: 'the first item of each list',
  alternativeSortingField: 'crdate DESC, title',
  showAccessRestrictedPages: "the login page's uid, or NONE",
  addParams: 'for the links of restricted pages',
  actLikeMenu: 'leave out what menus do',
  includeNotInMenu: 'keep nav_hide pages',
  excludeUidList: 'pages to leave out',
  excludeDoktypes: 'types to leave out',
  extraHeaders: 'text before the document',
  rootTagName: 'the root element',
  rootTagAttributes: 'a="1" b="2"',
  linkStyle: 'classic or site',
  linkPrefix: 'stands before each link',
  indent: 'spaces per level',
  maxAge: 'seconds in the cache',
  maxItems: 'items in each list or sitemap',
  parameters: 'holds the options',
  tagName: "the element's name",
  condition: 'title != Shop AND doktype == 1',
  recursive: 'repeat to any depth',
  beforeSiblings: 'put the tag first',
  name: "the attribute's name",
  value: 'a fixed text',
  field: 'a column of pages',
  link: "the page's link",
  required: 'leave out when empty',
  ampercentNotEncoded: 'leave & plain',
};
const OBJECTS = ['LEVEL', 'TAG', 'ATTRIBUTE', 'CDATA', 'PAGE', 'USER'];
const CHOICES: Record<string, string[]> = { linkStyle: ['classic', 'site'], showAccessRestrictedPages: ['NONE'] };
export const COMPUTED_FIELDS = [
  '@active',
  '@current',
  '@level',
  '@hasChildren',
  '@image',
  '@relation',
  '@languageId',
  '@languageTitle',
  '@hreflang',
  '@available',
];

/** The words that come from the gateway. */
export interface Vocabulary {
  columns: string[];
  kinds: MenuKind[];
}

interface State {
  within: 'path' | 'value' | 'comment' | 'text';
}

function token(stream: StringStream, state: State): string | null {
  const rest = (style: string): string => (stream.skipToEnd(), style);
  if (state.within === 'comment' || (stream.sol() && state.within !== 'text' && stream.match(/^\s*\/\*/))) {
    state.within = stream.string.includes('*/') ? 'path' : 'comment';
    return rest('comment');
  }
  if (state.within === 'text') {
    if (!stream.match(/^\s*\)/)) return rest('string');
    state.within = 'path';
    return 'operator';
  }
  if (stream.sol()) {
    state.within = 'path';
    if (stream.match(/^\s*(#|\/\/)/)) return rest('comment');
    if (stream.match(/^\s*[[@<]/)) return rest('meta');
  }
  if (stream.eatSpace()) return null;
  if (state.within === 'value') {
    const value = stream.string.slice(stream.pos).trim();
    return rest(OBJECTS.includes(value) ? 'keyword' : /^\d+$/.test(value) ? 'number' : 'string');
  }
  if (stream.match(/^(:=|=<|[=<>(])/)) {
    state.within = stream.current() === '(' ? 'text' : 'value';
    return 'operator';
  }
  if (stream.match(/^\d+\b/)) return 'number';
  return stream.match(/^[\w-]+/) ? 'propertyName' : (stream.next(), 'punctuation');
}

/** The options of the kind that the text sets last, or of all kinds if it sets none. */
function specialOptions(text: string, kinds: MenuKind[]): Completion[] {
  const special = [...text.matchAll(/^[\w. \t]*\bspecial\s*=\s*(\w+)/gm)].at(-1)?.[1]?.toUpperCase();
  const options = kinds.filter((kind) => kind.special === (special ?? kind.special)).flatMap((kind) => kind.options);
  return [...new Map(options.map(({ name, description }) => [name, { label: name, info: description }])).values()];
}

function complete(context: CompletionContext, { columns, kinds }: Vocabulary): CompletionResult | null {
  const [word, line] = [context.matchBefore(/[\w@]*/), context.state.doc.lineAt(context.pos)];
  if (!word || /^\s*[#/[]|^\d+$/.test(line.text)) return null;
  const before = line.text.slice(0, context.pos - line.from);
  const option = before.match(/^[^=]*\bspecial\.([\w.]*)$/)?.[1];
  if (option !== undefined) {
    const options = specialOptions(context.state.doc.toString(), kinds);
    return { from: context.pos - option.length, options, validFor: /^[\w.]*$/ };
  }
  if (!word.text && !context.explicit) return null;
  const property = before.match(/([\w-]+)\s*=/)?.[1];
  if (/^[^=]*\bspecial\./.test(before)) return null;
  const labelled = (labels: string[]): Completion[] => labels.map((label) => ({ label }));
  let options: Completion[] = Object.entries(PROPERTIES).map(([label, detail]) => ({ label, detail }));
  if (property === 'field' || property === 'condition') options = labelled([...columns, ...COMPUTED_FIELDS]);
  else if (property === 'alternativeSortingField') options = labelled(columns);
  else if (property === 'special')
    options = kinds.map(({ special, description }) => ({ label: special.toLowerCase(), info: description }));
  else if (property) options = labelled(property in PROPERTIES ? (CHOICES[property] ?? []) : OBJECTS);
  return { from: word.from, options, validFor: /^[\w@]*$/ };
}

export function typoscript(vocabulary: () => Vocabulary = () => ({ columns: [], kinds: [] })): Extension {
  return StreamLanguage.define<State>({
    startState: () => ({ within: 'path' }),
    token,
    languageData: {
      commentTokens: { line: '#' },
      autocomplete: (context: CompletionContext) => complete(context, vocabulary()),
    },
  });
}
