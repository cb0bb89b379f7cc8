// The frame of a test run. It shows a page with its scripts, and hands every post to the admin page.

import type { FromFrame, TestUpload, ToFrame } from './messages';

/** Enough for the gateway to check a file's type. */
const HEAD_BYTES = 4096;

const ownNonce = document.currentScript?.nonce ?? '';
const updates = new Map<number, (html: string | null) => void>();
let lastId = 0;
let isSent = false;

const tell = (message: FromFrame): void => parent.postMessage(message, '*');

async function uploadOf(field: string, file: File): Promise<TestUpload> {
  const head = new Uint8Array(await file.slice(0, HEAD_BYTES).arrayBuffer());
  return { field, name: file.name, bytes: file.size, base64: btoa(String.fromCharCode(...head)) };
}

async function submit(event: SubmitEvent): Promise<void> {
  const isWanted = !event.defaultPrevented && !isSent;
  event.preventDefault();
  if (!isWanted) return;
  isSent = true;
  const [body, uploads] = [new URLSearchParams(), [] as Promise<TestUpload>[]];
  for (const [name, value] of new FormData(event.target as HTMLFormElement, event.submitter)) {
    if (typeof value === 'string') body.append(name, value);
    else if (value.name) uploads.push(uploadOf(name, value));
  }
  tell({ kind: 'post', body: `${body}`, uploads: await Promise.all(uploads) });
}

function followLink(event: MouseEvent): void {
  const link = (event.target as Element).closest('a');
  const href = link?.getAttribute('href') ?? '';
  if (!link) return;
  event.preventDefault();
  if (href.startsWith('#')) document.getElementById(href.slice(1))?.focus();
  else if (link.hasAttribute('download')) tell({ kind: 'download', name: link.textContent });
}

function receive({ source, data }: MessageEvent<ToFrame>): void {
  if (source !== parent) return;
  if (data.kind === 'update') return updates.get(data.id)?.(data.html);
  isSent = false;
  if (data.kind === 'failed') return;
  // Opening the document removes all listeners, so nothing of the last page stays.
  document.open();
  // A frame of another origin may not use `autofocus`.
  const html = data.html.replace(' autofocus=""', ' data-autofocus');
  document.write(html.replaceAll(`nonce="${data.nonce}"`, `nonce="${ownNonce}"`));
  document.close();
  document.documentElement.classList.remove('embedded');
  scrollTo(0, 0);
  document.querySelector<HTMLElement>('[data-autofocus]')?.focus();
  listen();
}

function listen(): void {
  addEventListener('message', receive);
  addEventListener('submit', (event) => void submit(event));
  addEventListener('click', followLink);
}

// The page's script fetches only its live updates.
globalThis.fetch = (_, { body, signal } = {}) =>
  new Promise((resolve, reject) => {
    const id = ++lastId;
    updates.set(id, (html) => {
      updates.delete(id);
      if (signal?.aborted || isSent) reject(new Error('the update is no longer needed'));
      else resolve(new Response(html, { status: html === null ? 204 : 200 }));
    });
    tell({ kind: 'live', id, body: `${body}` });
  });
history.replaceState = () => {};
listen();
