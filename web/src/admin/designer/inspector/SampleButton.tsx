import type { JSX } from 'preact';
import { request } from '../../api';
import { FILE, type SentFile, saveSent } from '../../forms/files';
import { useAction } from '../../hooks';
import { t } from '../../i18n';
import { Problem } from '../../ui/states';
import { useDesigner } from '../context';

const QUERY = `query($text: String!, $id: String) { previewForm(definition: $text, page: $id) { file ${FILE} } }`;

/** Downloads the output page with this id, filled in with made-up answers. */
export function SampleButton({ id }: { id: string }): JSX.Element {
  const { document } = useDesigner();
  const action = useAction();
  async function download(): Promise<void> {
    const { file } = (await request<{ previewForm: { file: SentFile | null } }>(QUERY, { text: document.text, id }))
      .previewForm;
    if (!file) throw new Error(t('The form has errors. Mend those first.'));
    saveSent(file);
  }
  return (
    <>
      <button class="start" disabled={action.isBusy} onClick={() => action.run(download)}>
        {t('Download a sample')}
      </button>
      <Problem error={action.error} />
    </>
  );
}
