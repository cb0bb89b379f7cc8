// Starts a form as a draft: from a starter, or from a file.

import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { ApiError, DIAGNOSTICS, type Diagnostic, mutate, request } from '../api';
import { slugOf, unique } from '../designer/model/names';
import { t } from '../i18n';
import { go } from '../route';
import { Described } from '../ui/Described';
import { Ask, Dialog } from '../ui/Dialog';
import { YamlDocument } from '../yaml/document';
import { has } from '../yaml/values';
import { unfinished } from './autosave';
import { SAVED, type Saved, saveDraft } from './draft';
import { STARTERS, starterText } from './starters';

const nameFor = (title: string, taken: string[]): string =>
  unique(
    slugOf(title) || 'form',
    taken.map((name) => name.replaceAll('-', '_')),
  ).replaceAll('_', '-');

export async function createDraft(name: string, text: string): Promise<void> {
  if (!/^[A-Za-z0-9][\w.-]{0,63}$/.test(name)) throw new ApiError(t('A name has only a-z, 0-9, - and _.'), 'INVALID');
  const { form, draft } = await request<Saved>(`query($name: String!) { ${SAVED} }`, { name });
  if (form || draft || unfinished.has(name)) throw new ApiError(t('Another form has this name.'), 'TAKEN');
  await saveDraft(name, text);
}

export function NameQuestion({ value, onChange }: { value: string; onChange: (name: string) => void }): JSX.Element {
  return (
    <Described
      label={t('Name in the link')}
      hint={t('The link ends in /forms/{name}. It cannot be changed later.', { name: value })}
    >
      {(description) => (
        <input
          {...description}
          required
          autocomplete="off"
          value={value}
          onInput={({ currentTarget }) => onChange(currentTarget.value)}
        />
      )}
    </Described>
  );
}

interface Props {
  /** Also the names of deleted forms, whose submissions a new form would take over. */
  taken: string[];
  onClose: () => void;
}

export function NewForm({ taken, canMakePdf, onClose }: Props & { canMakePdf: boolean }): JSX.Element {
  const [title, setTitle] = useState('');
  const [ownName, setOwnName] = useState<string>();
  const name = ownName ?? (title && nameFor(title, taken));
  async function create({ starter }: Record<string, string>): Promise<void> {
    const picked = STARTERS[Number(starter)];
    if (picked) await createDraft(name, starterText(picked, title, canMakePdf));
    go('forms', name);
  }
  return (
    <Ask title={t('New form')} verb={t('Create')} onSubmit={create} onClose={onClose}>
      <label class="field">
        {t('Title')}
        <input
          required
          autocomplete="off"
          value={title}
          onInput={({ currentTarget }) => setTitle(currentTarget.value)}
        />
      </label>
      <NameQuestion value={name} onChange={setOwnName} />
      <fieldset class="stack">
        <legend>{t('Start from')}</legend>
        {STARTERS.map((starter, index) => (
          <label class="check">
            <input type="radio" name="starter" value={index} defaultChecked={index === 0} />
            <span>
              {starter.name} <small class="block">{starter.description}</small>
            </span>
          </label>
        ))}
      </fieldset>
    </Ask>
  );
}

/** Windows editors also save UTF-16 and their own code page. */
async function readText(file: File): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { '255,254': 'utf-16le', '254,255': 'utf-16be' }[bytes.slice(0, 2).join()] ?? 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

export function ImportForm({ taken, onClose }: Props): JSX.Element {
  const [file, setFile] = useState<File>();
  const [name, setName] = useState('');
  const [report, setReport] = useState<Diagnostic[]>();
  const isBundle = /\.json$/i.test(file?.name ?? '');

  async function importFile({ replace }: Record<string, string>): Promise<void> {
    const text = file ? await readText(file) : '';
    if (isBundle) {
      const declarations = '$text: String!, $name: String, $replace: Boolean!';
      await mutate(declarations, 'importForm(bundle: $text, name: $name, replace: $replace)', {
        text,
        name,
        replace: !!replace,
      });
    } else if (has(YamlDocument.parse(text).root, 'pages')) {
      await createDraft(name, text);
    } else {
      const query = `query($text: String!) { converted: convertForm(source: $text) { definition ${DIAGNOSTICS} } }`;
      const { definition, diagnostics } = (
        await request<{ converted: { definition: string | null; diagnostics: Diagnostic[] } }>(query, { text })
      ).converted;
      const [first] = diagnostics;
      if (definition === null)
        throw new Error(
          t('This is not a form. Line {line}: {message}', { line: first?.line ?? 1, message: first?.message ?? '' }),
        );
      await createDraft(name, definition);
      return setReport(diagnostics);
    }
    go('forms', name);
  }

  if (report) {
    return (
      <Dialog title={t('The form is imported as a draft')} isWide onClose={() => go('forms', name)}>
        <p>
          {report.length
            ? t('These parts did not carry over. The list is also at the top of its YAML.')
            : t('Everything has carried over.')}
        </p>
        <ul class="bullets">
          {report.map(({ line, message, hint }) => (
            <li>
              {t('Line {line}: {message}', { line, message })} {hint && <span class="muted">({hint})</span>}
            </li>
          ))}
        </ul>
        <div class="row end">
          <button class="primary" onClick={() => go('forms', name)}>
            {t('Open the form')}
          </button>
        </div>
      </Dialog>
    );
  }
  function choose({ currentTarget: { files } }: { currentTarget: HTMLInputElement }): void {
    setFile(files?.[0]);
    setName(nameFor(files?.[0]?.name.split('.')[0] ?? '', taken));
  }
  return (
    <Ask title={t('Import a form')} verb={t('Import')} staysOpen onSubmit={importFile} onClose={onClose}>
      <Described
        label={t('File')}
        hint={t('A .form.yaml file of TYPO3’s form extension, or a form that t3gate has exported.')}
      >
        {(description) => <input {...description} type="file" accept=".yaml,.yml,.json" required onChange={choose} />}
      </Described>
      {file && <NameQuestion value={name} onChange={setName} />}
      {isBundle && (
        <>
          <label class="check">
            <input type="checkbox" name="replace" />
            {t('Replace a form and repository items of the same names')}
          </label>
          <p class="muted">{t('This kind of file is published as soon as it is imported.')}</p>
        </>
      )}
    </Ask>
  );
}
