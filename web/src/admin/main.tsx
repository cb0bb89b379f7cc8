import { type JSX, render } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { type Role, session } from './api';
import { Explorer } from './explorer/Explorer';
import { finishSaving, unfinished } from './forms/autosave';
import { Forms } from './forms/Forms';
import { Repository } from './forms/Repository';
import { useAction, useQuery } from './hooks';
import { language, switchLanguage, t } from './i18n';
import { Pages } from './pages/Pages';
import { Profiles } from './profiles/Profiles';
import { mayLeave, useRoute } from './route';
import { SignIn } from './SignIn';
import { Dialog } from './ui/Dialog';
import { When } from './ui/states';

const SECTIONS: Record<string, [string, (props: { path: string[] }) => JSX.Element]> = {
  profiles: [t('Profiles'), Profiles],
  pages: [t('Pages'), Pages],
  forms: [t('Forms'), Forms],
  repository: [t('Repository'), Repository],
  explorer: ['GraphQL', Explorer],
};

/** The link that `t3gate demo` prints has the token in its fragment, which no server sees. */
function takeTokenFromLink(): void {
  const token = location.hash.match(/^#token=([\w-]+)$/)?.[1];
  if (token) {
    session.token = token;
    history.replaceState(null, '', '#/');
  }
}

function toggleTheme(): void {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  localStorage.setItem('t3gate-theme', (dataset.theme = isDark ? 'light' : 'dark'));
}

function LanguageButton(): JSX.Element {
  const other = language === 'de' ? 'en' : 'de';
  return (
    <button class="quiet" lang={other} onClick={() => switchLanguage(other)}>
      {other === 'de' ? 'Deutsch' : 'English'}
    </button>
  );
}

function SignOutButton({ onSignOut }: { onSignOut: () => void }): JSX.Element {
  const { isBusy, run } = useAction();
  // Not disabled, which would take the focus away.
  return (
    <button class="quiet" onClick={() => isBusy || run(async () => mayLeave(await finishSaving()) && onSignOut())}>
      {isBusy && unfinished.size ? t('Saving…') : t('Sign out')}
    </button>
  );
}

function Sections({ role, onSignOut }: { role: Role; onSignOut: () => void }): JSX.Element {
  const [first = '', ...path] = useRoute();
  const keys = role === 'ADMIN' ? Object.keys(SECTIONS) : ['forms', 'repository'];
  const section = keys.includes(first) ? first : (keys[0] ?? '');
  const [title, Screen] = SECTIONS[section] ?? ['', Forms];
  useEffect(() => void (document.title = `${title} · t3gate`), [title]);
  return (
    <>
      <header class="top">
        <span class="brand">t3gate</span>
        <nav aria-label={t('Main navigation')}>
          {keys.map((key) => (
            <a href={`#/${key}`} aria-current={key === section ? 'page' : undefined}>
              {SECTIONS[key]?.[0]}
            </a>
          ))}
        </nav>
        <LanguageButton />
        <button class="quiet" onClick={toggleTheme}>
          {t('Theme')}
        </button>
        <SignOutButton onSignOut={onSignOut} />
      </header>
      <Screen key={section} path={section === first ? path : []} />
    </>
  );
}

function SignedIn({ onSignOut }: { onSignOut: () => void }): JSX.Element {
  const loaded = useQuery<{ role: Role }>(session.role ? null : '{ role }');
  session.role ??= loaded.data?.role;
  return session.role ? (
    <Sections role={session.role} onSignOut={onSignOut} />
  ) : (
    <When loaded={loaded}>{() => null}</When>
  );
}

function App(): JSX.Element {
  const [isSignedIn, setSignedIn] = useState(session.token !== null);
  const [isRefused, setRefused] = useState(false);
  session.onRefused = () => setRefused(true);
  useEffect(() => void (isSignedIn || (document.title = `${t('Sign in')} · t3gate`)), [isSignedIn]);

  function signOut(): void {
    session.token = null;
    session.role = undefined;
    setSignedIn(false);
  }

  if (!isSignedIn) {
    return (
      <main class="welcome">
        <div class="card stack">
          <div class="row spread">
            <h1 class="brand">t3gate</h1>
            <LanguageButton />
          </div>
          <SignIn onDone={() => (setSignedIn(true), setRefused(false))} />
        </div>
      </main>
    );
  }
  return (
    <>
      <SignedIn onSignOut={signOut} />
      {isRefused && (
        <Dialog title={t('The token was refused')} onClose={() => setRefused(false)}>
          <p>{t('Sign in again to go on. What you have typed is still there.')}</p>
          <SignIn onDone={() => setRefused(false)} />
        </Dialog>
      )}
    </>
  );
}

takeTokenFromLink();
addEventListener('hashchange', () => location.hash.startsWith('#token=') && location.reload());
document.documentElement.dataset.theme = localStorage.getItem('t3gate-theme') ?? '';
document.documentElement.lang = language;
render(<App />, document.body);
