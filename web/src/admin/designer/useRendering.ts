import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { DIAGNOSTICS, request } from '../api';
import { SIGNED_IN, useEvent } from '../hooks';
import type { YamlDocument } from '../yaml/document';
import { at, text } from '../yaml/values';
import type { Rendering } from './context';

const QUERY = `query($text: String!, $page: String) {
  canvas: formCanvas(definition: $text, page: $page) { html texts ${DIAGNOSTICS} }
}`;
const RETRY_MS = 3000;

/** Asks at once, but one request at a time: what is typed meanwhile goes into the next. */
export function useRendering(document: YamlDocument, page: string): { rendering?: Rendering; error?: Error } {
  const [state, setState] = useState<{ rendering?: Rendering; error?: Error }>({});
  const wanted = useRef({ document, page });
  const isBusy = useRef(false);
  wanted.current = { document, page };

  async function load(): Promise<void> {
    if (isBusy.current) return;
    isBusy.current = true;
    const asked = wanted.current;
    const id = text(at(asked.document.root ?? null, asked.page), 'id');
    await request<{ canvas: Rendering }>(QUERY, { text: asked.document.text, page: id }).then(
      ({ canvas }) => setState({ rendering: { ...canvas, ...asked } }),
      (error: Error) => setState((last) => ({ ...last, error })),
    );
    isBusy.current = false;
    if (wanted.current.document !== asked.document || wanted.current.page !== asked.page) void load();
  }

  // Not an effect, so that the gateway works while the page is drawn.
  useMemo(() => void load(), [document, page]);
  useEffect(() => {
    const timer = state.error && setTimeout(load, RETRY_MS);
    return () => clearTimeout(timer);
  }, [state.error]);
  useEvent(SIGNED_IN, () => void load());
  return state;
}
