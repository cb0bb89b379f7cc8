// Solves the proof of work of the spam check while the visitor fills in the page.

import { sha256 } from '@noble/hashes/sha2.js';

export interface Proof {
  challenge: string;
  bits: number;
}

/** Short enough to leave typing smooth. */
const SLICE_MS = 8;

export function prove(form: HTMLFormElement, { challenge, bits }: Proof): void {
  const encoder = new TextEncoder();
  const input = Object.assign(document.createElement('input'), { type: 'hidden', name: '_proof' });
  let number = 0;
  function searchUntil(deadline: number): boolean {
    for (; performance.now() < deadline; number++) {
      const hash = sha256(encoder.encode(challenge + number));
      if (Math.clz32(new DataView(hash.buffer).getUint32(0)) >= bits) return true;
    }
    return false;
  }
  function searchSlice(): void {
    if (!searchUntil(performance.now() + SLICE_MS)) setTimeout(searchSlice);
  }
  searchSlice();
  form.addEventListener('submit', ({ submitter }) => {
    if (submitter?.hasAttribute('formnovalidate')) return;
    searchUntil(Infinity);
    input.value = `${number}`;
    form.appendChild(input);
  });
}
