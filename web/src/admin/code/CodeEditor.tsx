import { autocompletion } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching, syntaxHighlighting } from '@codemirror/language';
import { type Diagnostic as Mark, lintGutter, setDiagnostics } from '@codemirror/lint';
import { searchKeymap } from '@codemirror/search';
import { Annotation, EditorState, type Extension, type Text } from '@codemirror/state';
import { EditorView, keymap, lineNumbers } from '@codemirror/view';
import { classHighlighter } from '@lezer/highlight';
import type { JSX, RefObject } from 'preact';
import { useEffect, useLayoutEffect, useRef } from 'preact/hooks';
import type { Diagnostic } from '../api';
import { t } from '../i18n';

type Place = Pick<Diagnostic, 'line' | 'column'>;

interface Props {
  label: string;
  text: string;
  /** Read once. */
  extensions: Extension;
  /** Without it the text is read-only. */
  onChange?: (text: string) => void;
  /** A newer text is on its way, so this one takes no input. */
  isBehind?: boolean;
  diagnostics?: Diagnostic[];
  viewRef?: RefObject<EditorView | null>;
}

const fromOutside = Annotation.define<boolean>();
/** CodeMirror adds a style element, which the Content-Security-Policy admits by this nonce. */
const nonce = document.querySelector<HTMLScriptElement>('script[nonce]')?.nonce ?? '';

/** CodeMirror's own texts, in which `$` stands for a number. */
const phrases = EditorState.phrases.of({
  Find: t('Find'),
  Replace: t('Replace'),
  next: t('next'),
  previous: t('previous'),
  all: t('all'),
  'match case': t('match case'),
  regexp: t('regexp'),
  'by word': t('by word'),
  replace: t('replace'),
  'replace all': t('replace all'),
  close: t('close'),
  'current match': t('current match'),
  'on line': t('on line'),
  'replaced match on line $': t('replaced match on line $'),
  'replaced $ matches': t('replaced $ matches'),
  'Go to line': t('Go to line'),
  go: t('go'),
  Completions: t('Completions'),
  'Selection deleted': t('Selection deleted'),
  'Control character': t('Control character'),
  '$ unchanged lines': t('$ unchanged lines'),
});

/** Left to itself, Chrome copies the replaced text's colour into a style attribute, which the policy forbids. */
const typingOverSelection = EditorView.domEventHandlers({
  beforeinput({ inputType, data }, view) {
    if (inputType !== 'insertText' || !data || view.state.selection.main.empty) return false;
    view.dispatch(view.state.replaceSelection(data), { userEvent: 'input.type', scrollIntoView: true });
    return true;
  },
});

function rangeOf(doc: Text, { line, column }: Place): { from: number; to: number } {
  const { from, to } = doc.line(Math.min(line, doc.lines));
  return { from: Math.min(from + column - 1, to), to };
}

function markOf(doc: Text, { severity, message, hint, ...place }: Diagnostic): Mark {
  const kind = severity === 'ERROR' ? 'error' : 'warning';
  return {
    ...rangeOf(doc, place),
    severity: kind,
    message: hint ? `${message} (${hint})` : message,
  };
}

export function reveal(view: EditorView, place: Place): void {
  view.dispatch({ selection: { anchor: rangeOf(view.state.doc, place).from }, scrollIntoView: true });
  view.focus();
}

export function CodeEditor({ label, text, extensions, onChange, isBehind, diagnostics, viewRef }: Props): JSX.Element {
  const [parent, ownView] = [useRef<HTMLDivElement>(null), useRef<EditorView | null>(null)];
  const view = viewRef ?? ownView;
  const newestOnChange = useRef(onChange);
  newestOnChange.current = onChange;

  useLayoutEffect(() => {
    const report = EditorView.updateListener.of(({ docChanged, transactions, state }) => {
      if (docChanged && !transactions.some((change) => change.annotation(fromOutside)))
        newestOnChange.current?.(state.doc.toString());
    });
    const created = new EditorView({
      parent: parent.current ?? undefined,
      doc: text,
      extensions: [
        EditorView.cspNonce.of(nonce),
        phrases,
        EditorView.contentAttributes.of({ 'aria-label': label, tabindex: '0' }),
        onChange
          ? [history(), autocompletion({ icons: false }), bracketMatching(), typingOverSelection, report]
          : EditorState.readOnly.of(true),
        diagnostics ? [lintGutter(), lineNumbers()] : [],
        syntaxHighlighting(classHighlighter),
        extensions,
        keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap]),
      ],
    });
    view.current = created;
    return () => created.destroy();
  }, []);

  useLayoutEffect(() => {
    const state = view.current?.state;
    if (state && !state.doc.eq(state.toText(text))) {
      view.current?.dispatch({
        changes: { from: 0, to: state.doc.length, insert: text },
        annotations: fromOutside.of(true),
      });
    }
  }, [text]);

  useEffect(() => {
    const state = view.current?.state;
    if (state && diagnostics)
      view.current?.dispatch(
        setDiagnostics(
          state,
          diagnostics.map((found) => markOf(state.doc, found)),
        ),
      );
  }, [JSON.stringify(diagnostics)]);

  return <div class="code" ref={parent} inert={isBehind} />;
}
