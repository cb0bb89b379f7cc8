// What happens after sending: the list of outputs, the settings of one, and its preview.

import type { JSX } from 'preact';
import { request } from '../../api';
import { FILE, type SentFile } from '../../forms/files';
import { TYPING_PAUSE, useQuery } from '../../hooks';
import { t } from '../../i18n';
import { Menu, type MenuItem } from '../../ui/Menu';
import { Empty, When } from '../../ui/states';
import { at, child, has, list, parentOf, text } from '../../yaml/values';
import { useDesigner } from '../context';
import { FindingList, FindingMark } from '../FindingList';
import { titleOf, typeName } from '../model/elements';
import { type NewOutput, addOutput, outputKindOf } from '../model/outputs';
import { type Part, pagePathOf, partAround, partsIn } from '../model/structure';
import { useRemoval } from '../useRemoval';
import { OUTPUT_PREVIEW, OutputCard, type OutputPreview } from './OutputCard';
import { OutputSettings } from './OutputSettings';
import { TestMail } from './TestMail';

const queryFor = (fields: string): string =>
  `query($output: OutputInput!) { preview: previewFormOutput(output: $output) { ${fields} } }`;

function Preview({ part }: { part: Part }): JSX.Element {
  const { form, document, rendering, findings } = useDesigner();
  const page = partAround(form, pagePathOf(part.path)).node;
  const index = list(page, 'outputs')
    .filter((it) => text(it, 'store') !== 'false')
    .indexOf(part.node);
  // Only a text that has been checked is asked for, so that a half-typed one shows no error twice.
  const isChecked = rendering?.document === document;
  const hasErrors = findings.some(({ isError }) => isError);
  const output = { definition: document.text, page: text(page, 'id'), index };
  const loaded = useQuery<{ preview: OutputPreview | null }>(
    isChecked && !hasErrors && index >= 0 ? queryFor(OUTPUT_PREVIEW) : null,
    { output },
    TYPING_PAUSE,
  );
  const fetchFile = async (file: number): Promise<SentFile | null> =>
    (await request<{ preview: { file: SentFile | null } }>(queryFor(`file(index: ${file}) ${FILE}`), { output }))
      .preview.file;
  if (hasErrors || index < 0) {
    return (
      <Empty title={t('No preview yet')}>
        <p>{t('It appears as soon as the errors are mended.')}</p>
      </Empty>
    );
  }
  return (
    <When loaded={loaded}>
      {({ preview }) =>
        preview ? (
          <div class="settings stack" tabIndex={0}>
            {preview.kind === 'EMAIL' && <TestMail output={output} />}
            <OutputCard output={preview} fetchFile={fetchFile} />
          </div>
        ) : (
          <Empty title={t('With these answers, nothing is sent')} />
        )
      }
    </When>
  );
}

function AddMenu({ outputs }: { outputs: Part[] }): JSX.Element {
  const { environment, capabilities, edit } = useDesigner();
  const { databases, endpoints, canMakePdf } = capabilities;
  const hasKind = (kind: string): boolean => outputs.some(({ node }) => outputKindOf(node) === kind);
  const item = (kind: NewOutput, label: string, help: string, connection?: string): MenuItem => ({
    label,
    help,
    onPick: () => edit((form) => addOutput(form, environment, kind, connection)),
  });
  const connected = (kind: NewOutput, label: string, [first]: string[]): MenuItem => ({
    ...item(kind, label, first ?? t('No connection is set up'), first),
    isDisabled: !first,
  });
  return (
    <Menu
      label={t('Add a step')}
      items={[
        !hasKind('store') && item('store', t('Store the answers'), t('For the table and the charts')),
        item('mailToOwner', t('E-mail to you'), t('With all answers')),
        item('mailToVisitor', t('E-mail to the visitor'), t('A copy of their answers')),
        canMakePdf && item('pdf', 'PDF', t('To download or to attach')),
        !hasKind('confirm') && item('confirm', t('Confirm by e-mail first'), t('Double opt-in')),
        !hasKind('redirect') && item('redirect', t('Go to a TYPO3 page'), t('Instead of the thank-you page')),
        connected('table', t('Write to a database table'), databases),
        connected('http', t('Send to another system'), endpoints),
      ]}
    />
  );
}

export function OutputsView(): JSX.Element {
  const { form, selected, findings, select, edit } = useDesigner();
  const removal = useRemoval();
  const pages = partsIn(form, '', 'pages', 'page').filter(({ node }) => has(node, 'outputs'));
  const outputsOf = ({ node, path }: Part): Part[] => partsIn(node, path, 'outputs', 'output');
  const outputs = pages.flatMap(outputsOf);
  const current = selected.kind === 'output' ? selected : outputs[0];
  const index = Number(current?.path.split('.').at(-1));
  const count = current ? list(at(form, pagePathOf(current.path)), 'outputs').length : 0;

  function moveBy(step: number): void {
    edit((draft) => {
      const all = list(at(draft, parentOf(current?.path ?? '', 2)), 'outputs');
      all.splice(index + step, 0, ...all.splice(index, 1));
      return all[index + step];
    });
  }

  return (
    <div class="designer outputs">
      <section class="pane outline" aria-label={t('Steps')}>
        <div class="bar">
          <AddMenu outputs={outputs} />
        </div>
        <div class="items results">
          {pages.map((page) => (
            <>
              {pages.length > 1 && <h2>{titleOf(page)}</h2>}
              {outputsOf(page).map((part) => {
                const finding = findings.find(({ path }) => path === part.path);
                const detail = child(part.node, 'email') ? titleOf(part) : text(part.node, 'download');
                return (
                  <button aria-current={part.path === current?.path} onClick={() => select(part.path)}>
                    <span class="cut">
                      {typeName(part)} {detail && <small class="block">{detail}</small>}
                    </span>
                    {has(part.node, 'condition') && <span class="badge">{t('if')}</span>}
                    {finding && <FindingMark isError={finding.isError} />}
                  </button>
                );
              })}
            </>
          ))}
          {!outputs.length && <p class="notice">{t('Nothing is stored or sent yet, so the answers would be lost.')}</p>}
        </div>
      </section>
      {current && (
        <>
          <section class="pane inspector" aria-label={t('Settings')}>
            <div class="bar">
              <h2 class="grow">{typeName(current)}</h2>
              <Menu
                label={t('Edit')}
                opens="left"
                items={[
                  { label: t('Move up'), isDisabled: index === 0, onPick: () => moveBy(-1) },
                  { label: t('Move down'), isDisabled: index === count - 1, onPick: () => moveBy(1) },
                  { label: t('Delete'), onPick: () => removal.start(current) },
                ]}
              />
            </div>
            <div class="settings stack" key={current.path}>
              <OutputSettings part={current} />
            </div>
            <FindingList all={findings.filter(({ path }) => path === current.path)} />
          </section>
          <section class="pane" aria-label={t('Preview')}>
            <h2 class="bar plain">{t('Preview with made-up answers')}</h2>
            <Preview key={current.path} part={current} />
          </section>
        </>
      )}
      {removal.dialog}
    </div>
  );
}
