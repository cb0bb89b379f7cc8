import { useMemo, useReducer, useRef, useState } from 'preact/hooks';
import { useEvent } from '../hooks';
import { isDialogOpen } from '../ui/Dialog';
import { EditError } from '../yaml/document';
import { type YamlMap, mapAt } from '../yaml/values';
import type { Capabilities, Designer, View } from './context';
import { findingsOf } from './findings';
import { fieldsOf } from './model/fields';
import type { EditHistory } from './model/history';
import { type Environment, kindOf, pagePathOf, partAround } from './model/structure';
import { useRendering } from './useRendering';

interface Options {
  name: string;
  history: EditHistory;
  environment: Environment;
  capabilities: Capabilities;
  /** Whether the open view shows the form, so that undo may change it. */
  isShown: boolean;
  open: (view: View) => void;
}

export function useDesignerState({ history, isShown, open, ...fixed }: Options): Designer {
  const [, refresh] = useReducer((count: number, step: number) => count + step, 0);
  const [refusal, setRefusal] = useState<Error>();
  const last = useRef({ form: new Map() as YamlMap, page: 'pages.0' });
  const { document } = history;
  const form = document.root ?? last.current.form;
  const selected = partAround(form, history.selection);
  const page = [pagePathOf(selected.path), last.current.page].find((path) => path && mapAt(form, path)) ?? 'pages.0';
  last.current = { form, page };
  const { rendering, error } = useRendering(document, page);
  const fields = useMemo(() => fieldsOf(form, fixed.environment), [form, fixed.environment]);
  const findings = useMemo(
    () => findingsOf(rendering?.document.root ?? new Map(), rendering?.diagnostics ?? []),
    [rendering],
  );

  function run(change: () => void): boolean {
    refresh(1);
    try {
      change();
      setRefusal(undefined);
      return true;
    } catch (cause) {
      if (!(cause instanceof EditError)) throw cause;
      setRefusal(cause);
      return false;
    }
  }

  useEvent<KeyboardEvent>('keydown', (event) => {
    const key = event.key?.toLowerCase();
    if (!isShown || !(event.ctrlKey || event.metaKey) || (key !== 'z' && key !== 'y')) return;
    // A code editor and the inputs of a dialog have their own undo.
    if (isDialogOpen() || (event.target as Element).closest('.cm-editor')) return;
    event.preventDefault();
    run(() => (key === 'y' || event.shiftKey ? history.redo() : history.undo()));
  });

  return {
    ...fixed,
    document,
    form,
    fields,
    selected,
    page,
    rendering,
    findings,
    canUndo: history.canUndo,
    canRedo: history.canRedo,
    problem: refusal ?? error,
    clearProblem: refusal && (() => setRefusal(undefined)),
    edit: (change, input) => run(() => history.edit(change, input)),
    setText: (text, input) => run(() => history.setText(text, input)),
    endTyping: () => history.endTyping(),
    select: (path) => run(() => history.select(path)),
    show(path, view = kindOf(path) === 'output' ? 'outputs' : 'design') {
      run(() => history.select(path));
      open(view);
    },
    undo: () => run(() => history.undo()),
    redo: () => run(() => history.redo()),
  };
}
