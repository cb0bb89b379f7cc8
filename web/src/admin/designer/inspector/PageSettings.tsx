// The settings of a page or a document, with the changes for all its fields.

import type { JSX } from 'preact';
import { t } from '../../i18n';
import { has, set, text } from '../../yaml/values';
import { useDesigner } from '../context';
import { DOCUMENT_TYPES } from '../model/elements';
import { ensureButtons, setColumnCount, setOnAllFields } from '../model/pages';
import { type Part, partAround } from '../model/structure';
import { SampleButton } from './SampleButton';
import { ConditionBuilder } from './ConditionBuilder';
import { Flag, Fold } from './inputs';
import { Scripts } from './Scripts';
import { ChoiceSetting, TextSetting } from './settings';

function MassModifier({ path }: { path: string }): JSX.Element {
  const { edit } = useDesigner();
  const changes: [string, 'required' | 'summary', boolean | undefined][] = [
    [t('Make all required'), 'required', true],
    [t('Make all optional'), 'required', undefined],
    [t('Show all in summaries'), 'summary', undefined],
    [t('Leave all out of summaries'), 'summary', false],
  ];
  return (
    <Fold title={t('Change all fields of this page')}>
      <div class="row">
        {changes.map(([label, key, value]) => (
          <button onClick={() => edit((form) => setOnAllFields(form, path, key, value))}>{label}</button>
        ))}
      </div>
      <div class="row" role="group" aria-label={t('Columns in each row')}>
        {t('Columns in each row')}
        {[1, 2, 3].map((count) => (
          <button onClick={() => edit((form) => setColumnCount(form, path, count))}>{count}</button>
        ))}
      </div>
      <small>{t('No field is lost, and Undo takes it back.')}</small>
    </Fold>
  );
}

export function PageSettings({ part: { node, path, kind } }: { part: Part }): JSX.Element {
  const { capabilities, edit, show } = useDesigner();
  const types = Object.entries(DOCUMENT_TYPES).filter(([type]) => type !== 'pdf' || capabilities.canMakePdf);
  function setSummary(isOn: boolean): void {
    edit((form) => {
      ensureButtons(form, partAround(form, path));
      set(partAround(form, path).node, 'summary', isOn || undefined);
    });
  }
  return (
    <>
      <TextSetting
        path={path}
        name="title"
        isTemplate
        label={t('Heading')}
        help={t('Stands at the top of the page.')}
      />
      <Flag
        label={t('Starts with a summary')}
        help={t('Lists the answers so far.')}
        value={node.get('summary') === true}
        onChange={setSummary}
      />
      {kind === 'outputPage' ? (
        <>
          <ChoiceSetting
            path={path}
            name="type"
            label={t('Format')}
            help={t('The text of an e-mail is plain text or HTML.')}
            options={types.map(([type, name]) => [type === 'html' && !has(node, 'type') ? '' : type, name])}
          />
          <TextSetting path={path} name="fileName" isTemplate label={t('File name')} help={t('Without its ending.')} />
          <SampleButton id={text(node, 'id')} />
          <Fold title={t('Own styles')} isUsed={has(node, 'css')}>
            <TextSetting
              path={path}
              name="css"
              isMultiline
              label="CSS"
              help={t('For example, @page sets the paper size.')}
            />
          </Fold>
        </>
      ) : (
        <>
          {path !== 'pages.0' && <ConditionBuilder path={path} then={t('Then the page is shown.')} />}
          {has(node, 'outputs') && (
            <p class="muted">
              {t('This page sends the form.')}{' '}
              <button class="link" onClick={() => show(`${path}.outputs.0`)}>
                {t('After sending')}
              </button>
            </p>
          )}
          <MassModifier path={path} />
          <Scripts path={path} owner="page" />
        </>
      )}
    </>
  );
}
