import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { ApiError, type Role, send, session } from './api';
import { SIGNED_IN, useAction } from './hooks';
import { t } from './i18n';
import { Problem } from './ui/states';

export function SignIn({ onDone }: { onDone: () => void }): JSX.Element {
  const [typed, setTyped] = useState('');
  const action = useAction();

  async function signIn(): Promise<void> {
    const token = typed.trim();
    if (!/^[!-~]+$/.test(token)) throw new ApiError(t('The token is wrong.'), 'UNAUTHENTICATED');
    const { data, errors: [{ message = '' } = {}] = [] } = await send<{ role: Role }>('{ role }', {}, token);
    if (!data) throw new ApiError(message.endsWith('is wrong') ? t('The token is wrong.') : message, 'UNAUTHENTICATED');
    session.token = token;
    session.role = data.role;
    dispatchEvent(new Event(SIGNED_IN));
    onDone();
  }

  return (
    <form class="stack" onSubmit={(event) => (event.preventDefault(), action.run(signIn))}>
      <label class="field">
        {t('Token')}
        <input
          type="password"
          required
          autofocus
          autocomplete="off"
          value={typed}
          onInput={(event) => setTyped(event.currentTarget.value)}
        />
      </label>
      <p class="muted">
        {t('Your admin token or forms token, from the person who runs the gateway. It is kept until this tab closes.')}
      </p>
      <Problem error={action.error} />
      <button class="primary" disabled={action.isBusy}>
        {t('Sign in')}
      </button>
    </form>
  );
}
