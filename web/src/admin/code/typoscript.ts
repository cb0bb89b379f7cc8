import type { Completion, CompletionContext, CompletionResult } from '@codemirror/autocomplete';
import { StreamLanguage, type StringStream } from '@codemirror/language';
import type { Extension } from '@codemirror/state';

const PROPERTIES = {
  startPID: 'the page that the menu starts at',
  scopePID: 'the branch that the profile applies to',
  typeNum: 'the type in index.php?type=…',
  special: 'tree, rootline or sitemap',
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
  maxItems: 'URLs in one sitemap',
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
const CHOICES: Record<string, string[]> = { special: ['tree', 'rootline', 'sitemap'], linkStyle: ['classic', 'site'] };
export const STATES = ['@active', '@current', '@level'];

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

function complete(context: CompletionContext, columns: string[]): CompletionResult | null {
  const [word, line] = [context.matchBefore(/[\w@]*/), context.state.doc.lineAt(context.pos)];
  if (!word || (!word.text && !context.explicit) || /^\s*[#/[]|^\d+$/.test(line.text)) return null;
  const property = line.text.slice(0, word.from - line.from).match(/([\w-]+)\s*=/)?.[1];
  const labelled = (labels: string[]): Completion[] => labels.map((label) => ({ label }));
  let options: Completion[] = Object.entries(PROPERTIES).map(([label, detail]) => ({ label, detail }));
  if (property === 'field' || property === 'condition') options = labelled([...columns, ...STATES]);
  else if (property) options = labelled(property in PROPERTIES ? (CHOICES[property] ?? []) : OBJECTS);
  return { from: word.from, options, validFor: /^[\w@]*$/ };
}

export function typoscript(columns: () => string[] = () => []): Extension {
  return StreamLanguage.define<State>({
    startState: () => ({ within: 'path' }),
    token,
    languageData: {
      commentTokens: { line: '#' },
      autocomplete: (context: CompletionContext) => complete(context, columns()),
    },
  });
}
