// The form's link, and the code that embeds it.

import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { urlOf } from '../api';
import { t } from '../i18n';
import { CopyableUrl } from '../ui/inputs';
import { list, text } from '../yaml/values';
import { useDesigner } from './context';
import { FindingList } from './FindingList';
import { ListSetting } from './inspector/settings';

function embedCode(name: string, url: string, title: string): string {
  const attribute = title.replace(/[&"<]/g, (sign) => `&#${sign.charCodeAt(0)};`);
  return `<iframe id="t3gate-${name}" src="${url}" title="${attribute}" height="600" style="width: 100%; border: 0"></iframe>
<script>
  addEventListener('message', ({ source, data }) => {
    const frame = document.getElementById('t3gate-${name}');
    if (source === frame.contentWindow && data.t3gateHeight) frame.height = data.t3gateHeight;
  });
</script>`;
}

export function ShareView({ isPublished }: { isPublished: boolean }): JSX.Element {
  const { name, form, capabilities, findings } = useDesigner();
  const area = useRef<HTMLTextAreaElement>(null);
  const [copied, setCopied] = useState('');
  const url = capabilities.publicUrl ? `${capabilities.publicUrl}/forms/${name}` : urlOf(`forms/${name}`);
  const code = embedCode(name, url, text(form, 'title'));
  async function copy(): Promise<void> {
    // Without HTTPS there is no clipboard API; the selection is then ready for Ctrl-C.
    area.current?.select();
    await navigator.clipboard?.writeText(code).then(
      () => setCopied(code),
      () => {},
    );
  }
  return (
    <section class="pane padded grow" aria-label={t('Share')}>
      <div class="stack narrow">
        {!isPublished && <p class="notice">{t('The link and the code work once the form is published.')}</p>}
        <h2 class="large">{t('Link')}</h2>
        <CopyableUrl url={url} />
        <h2 class="large divided">{t('On your site')}</h2>
        <ListSetting
          path=""
          name="embedOrigins"
          label={t('Sites that may show the form')}
          help={t('Such as https://www.example.org. Publish after you change this.')}
        />
        <FindingList all={findings.filter(({ diagnostic }) => diagnostic.path?.startsWith('embedOrigins'))} />
        {!list(form, 'embedOrigins').length && (
          <p class="notice">{t('Enter your site above, or browsers will refuse to show the form there.')}</p>
        )}
        <label class="field">
          {t('Code for a content element of the type “Plain HTML”')}
          <textarea class="name" ref={area} readOnly rows={9} value={code} />
        </label>
        <button class="start" onClick={copy}>
          {copied === code ? t('Copied') : t('Copy the code')}
        </button>
      </div>
    </section>
  );
}
