import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { ApiError, send, session } from './api';
import { SIGNED_IN, useAction } from './hooks';
import { Problem } from './ui/states';

export function SignIn({ onDone }: { onDone: () => void }): JSX.Element {
  const [typed, setTyped] = useState('');
  const action = useAction();

  async function signIn(): Promise<void> {
    const token = typed.trim();
    if (!/^[!-~]+$/.test(token)) throw new ApiError('the admin token is wrong', 'UNAUTHENTICATED');
    const { errors = [] } = await send('{ profile(name: "default") { name } }', {}, token);
    const refusal = errors.find((error) => error.extensions?.code === 'UNAUTHENTICATED');
    if (refusal) throw new ApiError(refusal.message, 'UNAUTHENTICATED');
    session.token = token;
    dispatchEvent(new Event(SIGNED_IN));
    onDone();
  }

  return (
    <form class="stack" onSubmit={(event) => (event.preventDefault(), action.run(signIn))}>
      <label class="field">
        Admin token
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
        The value of <code>--admin-token</code>. It is kept until this tab closes.
      </p>
      <Problem error={action.error} />
      <button class="primary" disabled={action.isBusy}>
        Sign in
      </button>
    </form>
  );
}
