// Sends an output's mail to one address, and follows it through the outbox.

import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { mutate } from '../../api';
import { useAction, useQuery } from '../../hooks';
import { t } from '../../i18n';
import { Problem } from '../../ui/states';
import { useDesigner } from '../context';

const POLL_MS = 700;

export function TestMail({ output }: { output: object }): JSX.Element {
  const { name, capabilities } = useDesigner();
  const [to, setTo] = useState('');
  const [id, setId] = useState<string>();
  const sending = useAction();
  const loaded = useQuery<{ delivery: { state: string; error: string | null } | null }>(
    id ? 'query($id: ID!) { delivery(id: $id) { state error } }' : null,
    { id },
  );
  const { state, error } = (id && loaded.data?.delivery) || {};
  const isUnderWay = capabilities.canSendMail && state === 'WAITING' && !error;
  useEffect(() => {
    const timer = isUnderWay && !loaded.isLoading ? setTimeout(loaded.reload, POLL_MS) : undefined;
    return () => clearTimeout(timer);
  }, [isUnderWay, loaded.isLoading]);

  async function send(): Promise<void> {
    setId(undefined);
    const declarations = '$name: String!, $output: OutputInput!, $to: String!';
    const call = 'sendTestMail(name: $name, output: $output, to: $to)';
    setId(
      (await mutate<{ delivery: { id: string } }>(declarations, call, { name, output, to }, 'delivery { id }')).delivery
        .id,
    );
  }

  return (
    <form class="stack tight" onSubmit={(event) => (event.preventDefault(), sending.run(send))}>
      <div class="line">
        <label class="field">
          {t('Send a test to')}
          <input
            type="email"
            required
            autocomplete="email"
            value={to}
            onInput={({ currentTarget }) => setTo(currentTarget.value)}
          />
        </label>
        <button disabled={sending.isBusy}>{t('Send the test')}</button>
      </div>
      <Problem error={sending.error ?? loaded.error} />
      <div role="status">
        {state === 'DELIVERED' && <p class="notice good">{t('The mail server has taken the test.')}</p>}
        {isUnderWay && <p class="muted">{t('Sending…')}</p>}
        {error && <p class="notice error">{t('It has not arrived: {error}', { error })}</p>}
        {state === 'WAITING' && !capabilities.canSendMail && (
          <p class="notice">{t('No mail server is set up, so the test waits in the outbox.')}</p>
        )}
      </div>
    </form>
  );
}
