// The text, the form and the XML of one profile, kept in step.

import type { EditorView } from '@codemirror/view';
import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { ApiError, DIAGNOSTICS, type Diagnostic, request, urlOf } from '../api';
import { CodeEditor, reveal } from '../code/CodeEditor';
import { Findings } from '../code/Findings';
import { indented, xml } from '../code/languages';
import { COMPUTED_FIELDS, type Vocabulary, typoscript } from '../code/typoscript';
import { useQuery } from '../hooks';
import { t } from '../i18n';
import { GroupsPicker, LanguagePicker, PagePicker } from '../pages/pickers';
import type { Stored } from '../stored/kind';
import type { Draft } from '../stored/Workspace';
import { CopyableUrl, Switch } from '../ui/inputs';
import { Empty, When } from '../ui/states';
import { MENU_KINDS, type MenuKind } from './kinds';
import { STRUCTURE, type Structure } from './structure';
import { StructureForm } from './StructureForm';

export interface Profile extends Stored {
  typeNum: number | null;
}

interface Preview {
  typoscript: string;
  diagnostics: Diagnostic[];
  structure: Structure | null;
  unstructured: string[];
  xml: string | null;
  isTruncated: boolean;
  refusal: string | null;
}

const TYPING_PAUSE = 200;
const PREVIEW = `query($name: String!, $text: String, $structure: ProfileStructureInput, $uid: Int, $language: Int, $groups: [Int!]! = []) {
  preview(name: $name, typoscript: $text, structure: $structure, uid: $uid, language: $language, groups: $groups) {
    typoscript ${DIAGNOSTICS} ${STRUCTURE} unstructured xml isTruncated refusal
  }
}`;

async function print(name: string, structure: Structure): Promise<string> {
  const { preview } = await request<{ preview: Preview }>(PREVIEW, { name, structure });
  if (!preview.typoscript) throw new ApiError(preview.diagnostics[0]?.message ?? t('the form has an error'), 'INVALID');
  return preview.typoscript;
}

export function ProfileEditor({ draft }: { draft: Draft<Profile> }): JSX.Element {
  const { saved, text, loads, setText, setPending, setCheck } = draft;
  const [mode, setMode] = useState<'text' | 'form'>('text');
  /** Set while the form was the last to be edited; the text then follows it. */
  const [edited, setEdited] = useState<Structure | null>(null);
  /** The last form edit that the gateway has answered. */
  const [answered, setAnswered] = useState<Structure | null>(null);
  const [formResets, setFormResets] = useState(0);
  const pane = useRef<HTMLElement>(null);
  const [uid, setUid] = useState<number | null>(null);
  const [language, setLanguage] = useState(0);
  const [groups, setGroups] = useState<number[]>([]);
  const view = useRef<EditorView | null>(null);
  const known = useQuery<{ pageColumns: { name: string }[]; menuKinds: MenuKind[] }>(
    `{ pageColumns { name } ${MENU_KINDS} }`,
  ).data;
  const [columns, kinds] = [known?.pageColumns.map(({ name }) => name) ?? [], known?.menuKinds ?? []];
  const vocabulary = useRef<Vocabulary>({ columns, kinds });
  vocabulary.current = { columns, kinds };

  const source = edited ? { structure: edited } : { text };
  const loaded = useQuery<{ preview: Preview }>(
    PREVIEW,
    { name: saved.name, ...source, uid, language, groups },
    TYPING_PAUSE,
  );
  const preview = loaded.data?.preview;
  const diagnostics = preview?.diagnostics ?? [];
  const shown = useMemo(() => preview?.xml && indented(preview.xml), [preview?.xml]);
  // A plain effect runs after the paint, and would undo an edit that comes before it.
  useLayoutEffect(() => setEdited(null), [loads]);
  useLayoutEffect(() => {
    if (!edited || loaded.isLoading) return;
    setAnswered(edited);
    if (!preview?.typoscript) return;
    setText(preview.typoscript);
    setPending(null);
  }, [preview]);

  // Typing into a text that lacks the last form edit would lose that edit.
  const isTextBehind = edited !== null && edited !== answered;

  const faultyInput = (): HTMLElement | null | undefined =>
    pane.current?.querySelector('.structure [aria-invalid=true]');
  useEffect(
    () =>
      setCheck(() => {
        if (!faultyInput()) return;
        setMode('form');
        requestAnimationFrame(() => faultyInput()?.focus());
        throw new Error(t('Nothing was saved. Correct the marked input in the form first.'));
      }),
    [],
  );

  function editForm(structure: Structure): void {
    setEdited(structure);
    setPending({ text: () => print(saved.name, structure) });
  }

  function editText(typed: string): void {
    // The form now follows the text, so its refused input must not block saving.
    if (faultyInput()) setFormResets(formResets + 1);
    setEdited(null);
    setPending(null);
    setText(typed);
  }

  function goTo(found: Diagnostic): void {
    setMode('text');
    requestAnimationFrame(() => view.current && reveal(view.current, found));
  }

  const parameters = [uid !== null && `id=${uid}`, language !== 0 && `L=${language}`].filter(Boolean);
  return (
    <>
      <div class="row">
        {['xml', 'json'].map((format) => (
          <CopyableUrl
            key={format}
            url={urlOf(`${format}/${saved.name}${parameters.length ? '?' : ''}${parameters.join('&')}`)}
          />
        ))}
        {saved.typeNum !== null && (
          <CopyableUrl url={urlOf(`index.php?${[...parameters, `type=${saved.typeNum}`].join('&')}`)} />
        )}
      </div>
      <div class="panes profile">
        <section class="pane" aria-label={t('Editor')} ref={pane} data-mode={isTextBehind ? 'form' : mode}>
          <div class="bar">
            <Switch
              label={t('Edit as')}
              value={mode}
              onChange={setMode}
              options={[
                ['text', 'TypoScript'],
                ['form', t('Form')],
              ]}
            />
            <h2>{t('TypoScript and form')}</h2>
          </div>
          <div class="views">
            <CodeEditor
              label="TypoScript"
              text={text}
              extensions={typoscript(() => vocabulary.current)}
              onChange={editText}
              isBehind={isTextBehind}
              diagnostics={diagnostics}
              viewRef={view}
            />
            <StructureForm
              key={`${loads}-${formResets}`}
              structure={edited ?? preview?.structure}
              wouldLose={edited ? [] : (preview?.unstructured ?? [])}
              isBehind={!edited && (loaded.isLoading || !!loaded.error)}
              fields={[...columns, ...COMPUTED_FIELDS]}
              kinds={kinds}
              onChange={editForm}
            />
          </div>
          {preview && <Findings all={diagnostics} onPick={goTo} />}
        </section>
        <section class="pane" aria-label={t('Preview')} aria-busy={loaded.isLoading}>
          <div class="bar">
            <h2 class="grow">XML</h2>
            <PagePicker label={t('Page')} placeholder={t('Home page')} onChange={setUid} />
            <LanguagePicker value={language} onChange={setLanguage} />
            <GroupsPicker value={groups} onChange={setGroups} />
          </div>
          <When loaded={loaded}>
            {({ preview: { refusal, isTruncated } }) =>
              shown ? (
                <>
                  {isTruncated && <p class="notice">{t('Only the first MiB is shown.')}</p>}
                  <CodeEditor label="XML" text={shown} extensions={xml} />
                </>
              ) : (
                <Empty title={refusal ? t('A client would be refused') : t('No XML yet')}>
                  <p>{refusal ?? t('It appears as soon as the errors are mended.')}</p>
                </Empty>
              )
            }
          </When>
        </section>
      </div>
    </>
  );
}
