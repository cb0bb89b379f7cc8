// Hands the browser a file to save.

export interface SentFile {
  name: string;
  base64: string;
}

export const FILE = '{ name base64 }';
const KEPT_MS = 60_000;

/** Never with its own media type, so that an upload cannot open as a page of this origin. */
export function save(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_MS);
}

export function saveSent({ name, base64 }: SentFile): void {
  save(
    name,
    Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0)),
  );
}
