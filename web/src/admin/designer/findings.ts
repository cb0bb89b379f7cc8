// The gateway's errors and warnings, on their parts and in words for people who never see the YAML.

import type { Diagnostic } from '../api';
import { t } from '../i18n';
import { type YamlMap, asText, at } from '../yaml/values';
import { partAround } from './model/structure';

export interface Finding {
  isError: boolean;
  text: string;
  /** Of the part that it is about. */
  path: string;
  diagnostic: Diagnostic;
}

type Wording = [message: RegExp, text: (values: { name: string; value: string }) => string];

const WORDINGS: Wording[] = [
  [/^there is no field `(.*)`/, (it) => t('This uses the field “{name}”, which the form does not have.', it)],
  [
    /^there is no (?:page|output page or file|image file|group|element) `(.*)`/,
    (it) => t('This uses “{name}”, which the form does not have.', it),
  ],
  [
    /^the page `.*` has no group `(.*)` for/,
    (it) => t('The section “{name}” that this opens is not on this page.', it),
  ],
  [/^there already is a field `(.*)`/, (it) => t('There is a field named {name} already.', it)],
  [/^no option of `(.*)` has the value `(.*)`/, (it) => t('The field “{name}” has no option “{value}”.', it)],
  [
    /^`(.*)` is a text, and not a number/,
    (it) =>
      t(
        '“{name}” is a text. To calculate with it, give it the type Number, or enter its value as a formula. To join texts, write ~ between them.',
        it,
      ),
  ],
  [
    /^(?:`.*` is not a (?:date|time) as |the options of )?`(\w*)` (?:is a number, and|is a list, and|is a file, and|is a text, and not a date|is true or|are texts|stores it)/,
    (it) => t('A rule or a formula here does not fit the type of the field “{name}”.', it),
  ],
  [
    /^`(.*)` is asked only inside/,
    (it) => t('The field “{name}” is inside the section that needs its answer. Move it above.', it),
  ],
  [/^`(.*)` does not ask for an e-mail/, (it) => t('The field “{name}” does not ask for an e-mail address.', it)],
  [/^a field without a `label`/, () => t('This field has no label, so visitors see its technical name.')],
  [/needs `options`$/, () => t('Add at least one option.')],
  [/^`default` is not among/, () => t('The initial value is not one of the options.')],
  [/^`min` is above `max`/, () => t('The minimum is above the maximum.')],
  [
    /^`max` must be from 1 to (\d+)/,
    (it) => t('The maximum number of entries must be from 1 to {name}, and not below the minimum.', it),
  ],
  [/^a group with an empty column/, () => t('This is empty, so visitors do not see it.')],
  [
    /^when a condition leaves column/,
    () => t('When a condition empties one column, visitors see nothing of this row.'),
  ],
  [/answers are lost when it is skipped/, () => t('This page sends the form. Whoever skips it loses all answers.')],
  [/answers are lost$/, () => t('The answers are not stored or sent. Add that under “After sending”.')],
  [/^no button (?:leads on|submits)/, () => t('This page has no Next button, so visitors cannot go on.')],
  [/^the first page cannot have/, () => t('The first page cannot have a condition.')],
  [/^`(.*)` has no answer yet when/, (it) => t('The field “{name}” comes later, so it has no answer here yet.', it)],
  [/^`` is not an e-mail address/, () => t('Enter the address that the e-mail goes to.')],
  [/^`(.*)` is not an e-mail address/, (it) => t('“{name}” is not an e-mail address.', it)],
  [
    /has no --smtp-url/,
    () => t('No mail server is set up, so e-mails wait in the outbox. Ask the person who runs the gateway.'),
  ],
  [
    /does not know its own address/,
    () => t('Links in e-mails need the gateway’s public address (--public-url). Ask the person who runs it.'),
  ],
  [/^no output follows `confirm`/, () => t('Nothing comes after the confirmation, so confirming does nothing.')],
  [/^after a `redirect`/, () => t('Visitors go to another page, so they do not see this download.')],
  [/^a page can have only one `confirm`/, () => t('There can be only one confirmation by e-mail.')],
  [/^`\{(.*)\}` is not replaced/, () => t('To show an answer here, use “Insert an answer”.')],
  [/^syntax error/, () => t('A formula, or a part between {{ and }}, is incomplete.')],
  [/^this is not a regular expression/, () => t('The pattern is not a valid regular expression.')],
  [/^`url` must start with/, () => t('The web address must start with https://, the host and a slash.')],
  [/^write an origin such as/, () => t('Write a site as https://www.example.org, without a path.')],
  [
    /^the form has no text `(.*)` to translate/,
    (it) => t('There is a translation of “{name}”, but the form has no such text.', it),
  ],
  [/^`maxSubmissions`/, () => t('A limit on submissions needs “Store the answers” under “After sending”.')],
  [/^this must be 1 or more/, () => t('A number here must be 1 or more.')],
  [/^the text is larger than/, () => t('The form is too large. Remove an image or a file.')],
];

function inPlainWords(form: YamlMap, { message, hint, path }: Diagnostic): string {
  if (message.startsWith('syntax error') && /\d,\d/.test(asText(at(form, path ?? '')))) {
    return t('In a formula, write numbers with a point, such as 2.50.');
  }
  for (const [pattern, text] of WORDINGS) {
    const [all, name = '', value = ''] = message.match(pattern) ?? [];
    if (all) return text({ name, value });
  }
  return message.charAt(0).toUpperCase() + message.slice(1) + (hint ? ` (${hint})` : '');
}

/** Errors come first. */
export function findingsOf(form: YamlMap, diagnostics: Diagnostic[]): Finding[] {
  const all = diagnostics.map((diagnostic) => ({
    isError: diagnostic.severity === 'ERROR',
    text: inPlainWords(form, diagnostic),
    path: partAround(form, diagnostic.path ?? '').path,
    diagnostic,
  }));
  const distinct = new Map(all.map((finding) => [`${finding.path} ${finding.text}`, finding]));
  return [...distinct.values()].sort((a, b) => Number(b.isError) - Number(a.isError));
}
