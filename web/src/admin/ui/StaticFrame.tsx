// Shows a form's HTML in a frame that runs no script, and is as tall as its content.

import { Idiomorph } from 'idiomorph';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { urlOf } from '../api';

/** A page whose height depends on the frame's would grow without end. */
const MAX_HEIGHT = 100_000;

interface Props {
  title: string;
  html: string;
  /** Something else stands for it on the page. */
  isInert?: boolean;
  /** Changes the HTML before it is shown. It is shown again when this function changes. */
  decorate?: (root: HTMLElement) => void;
  /** Runs after that, and whenever the size changes. */
  onLayout?: (root: HTMLElement) => void;
}

/** Changes only what differs, since a browser is slow to lay out a long form anew. */
function show(root: HTMLElement, html: string, decorate: Props['decorate']): void {
  // A document that the frame makes has the frame's policy, which allows the form's styles.
  const fresh = root.ownerDocument.implementation.createHTMLDocument().documentElement;
  fresh.innerHTML = html;
  fresh.style.overflow = 'hidden';
  decorate?.(fresh);
  try {
    const callbacks = { beforeNodeMorphed: (old: Node, node: Node) => !old.isEqualNode(node) };
    Idiomorph.morph(root, fresh, { head: { style: 'morph' }, restoreFocus: false, callbacks });
  } catch {
    // A field with a name such as `attributes` hides that member of its form.
    root.replaceChildren(...fresh.childNodes);
  }
}

export function StaticFrame({ title, html, isInert, decorate, onLayout }: Props): JSX.Element {
  const frame = useRef<HTMLIFrameElement>(null);
  const [root, setRoot] = useState<HTMLElement>();
  const newestOnLayout = useRef(onLayout);
  newestOnLayout.current = onLayout;

  useLayoutEffect(() => {
    const element = frame.current;
    if (!root || !element) return;
    let size: DOMRect | undefined;
    function fit(inner: HTMLElement, outer: HTMLElement): void {
      const now = inner.getBoundingClientRect();
      if (now.width === size?.width && now.height === size.height) return;
      size = now;
      outer.style.height = `${Math.min(Math.ceil(now.height), MAX_HEIGHT)}px`;
      newestOnLayout.current?.(inner);
    }
    show(root, html, decorate);
    fit(root, element);
    const observer = new ResizeObserver(() => requestAnimationFrame(() => fit(root, element)));
    observer.observe(root);
    return () => observer.disconnect();
  }, [root, html, decorate]);

  // Chromium's autofill analyses all of the frame's fields after each edit, unless they belong to a search form.
  return (
    <form action="/search">
      <iframe
        class="static-frame"
        ref={frame}
        title={title}
        src={urlOf('admin/canvas')}
        inert={isInert}
        onLoad={({ currentTarget }) => setRoot(currentTarget.contentDocument?.documentElement)}
      />
    </form>
  );
}
