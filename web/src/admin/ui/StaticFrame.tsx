// Shows a form's HTML in a frame that runs no script, and is as tall as its content.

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
  /** Runs each time that the HTML is written. It is written again when this function changes. */
  decorate?: (root: HTMLElement) => void;
  /** Runs after that, and whenever the size changes. */
  onLayout?: (root: HTMLElement) => void;
}

export function StaticFrame({ title, html, isInert, decorate, onLayout }: Props): JSX.Element {
  const frame = useRef<HTMLIFrameElement>(null);
  const [root, setRoot] = useState<HTMLElement>();
  const newestOnLayout = useRef(onLayout);
  newestOnLayout.current = onLayout;

  useLayoutEffect(() => {
    const element = frame.current;
    if (!root || !element) return;
    function fit(inner: HTMLElement, outer: HTMLElement): void {
      outer.style.height = `${Math.min(Math.ceil(inner.getBoundingClientRect().height), MAX_HEIGHT)}px`;
      newestOnLayout.current?.(inner);
    }
    root.innerHTML = html;
    root.style.overflow = 'hidden';
    decorate?.(root);
    fit(root, element);
    const observer = new ResizeObserver(() => requestAnimationFrame(() => fit(root, element)));
    observer.observe(root);
    return () => observer.disconnect();
  }, [root, html, decorate]);

  return (
    <iframe
      class="static-frame"
      ref={frame}
      title={title}
      src={urlOf('admin/canvas')}
      inert={isInert}
      onLoad={({ currentTarget }) => setRoot(currentTarget.contentDocument?.documentElement)}
    />
  );
}
