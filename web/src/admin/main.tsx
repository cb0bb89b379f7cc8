import { type JSX, render } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { session } from './api';
import { Explorer } from './explorer/Explorer';
import { Forms } from './forms/Forms';
import { Repository } from './forms/Repository';
import { Pages } from './pages/Pages';
import { Profiles } from './profiles/Profiles';
import { mayLeave, useRoute } from './route';
import { SignIn } from './SignIn';
import { Dialog } from './ui/Dialog';

const SECTIONS: Record<string, [string, (props: { path: string[] }) => JSX.Element]> = {
  profiles: ['Profiles', Profiles],
  pages: ['Pages', Pages],
  forms: ['Forms', Forms],
  repository: ['Repository', Repository],
  explorer: ['GraphQL', Explorer],
};

/** The link that `t3gate demo` prints has the token in its fragment, which no server sees. */
function takeTokenFromLink(): void {
  const token = location.hash.match(/^#token=([\w-]+)$/)?.[1];
  if (token) {
    session.token = token;
    history.replaceState(null, '', '#/profiles');
  }
}

function toggleTheme(): void {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  localStorage.setItem('t3gate-theme', (dataset.theme = isDark ? 'light' : 'dark'));
}

function App(): JSX.Element {
  const [first = '', ...path] = useRoute();
  const [isSignedIn, setSignedIn] = useState(session.token !== null);
  const [isRefused, setRefused] = useState(false);
  const section = Object.hasOwn(SECTIONS, first) ? first : 'profiles';
  const [title, Screen] = SECTIONS[section] ?? ['', Profiles];
  session.onRefused = () => setRefused(true);
  useEffect(() => void (document.title = `${isSignedIn ? title : 'Sign in'} · t3gate`), [title, isSignedIn]);

  function signOut(): void {
    if (!mayLeave()) return;
    session.token = null;
    setSignedIn(false);
  }

  if (!isSignedIn) {
    return (
      <main class="welcome">
        <div class="card stack">
          <h1 class="brand">t3gate</h1>
          <SignIn onDone={() => setSignedIn(true)} />
        </div>
      </main>
    );
  }
  return (
    <>
      <header class="top">
        <span class="brand">t3gate</span>
        <nav aria-label="Sections">
          {Object.entries(SECTIONS).map(([key, [label]]) => (
            <a href={`#/${key}`} aria-current={key === section ? 'page' : undefined}>
              {label}
            </a>
          ))}
        </nav>
        <button class="quiet" onClick={toggleTheme}>
          Theme
        </button>
        <button class="quiet" onClick={signOut}>
          Sign out
        </button>
      </header>
      <Screen key={section} path={path} />
      {isRefused && (
        <Dialog title="The token was refused" onClose={() => setRefused(false)}>
          <p>Sign in again to go on. What you have typed is still there.</p>
          <SignIn onDone={() => setRefused(false)} />
        </Dialog>
      )}
    </>
  );
}

takeTokenFromLink();
addEventListener('hashchange', () => location.hash.startsWith('#token=') && location.reload());
document.documentElement.dataset.theme = localStorage.getItem('t3gate-theme') ?? '';
render(<App />, document.body);
