// What the admin page and the frame of a test run say to each other.

export interface TestUpload {
  field: string;
  name: string;
  bytes: number;
  base64: string;
}

export type ToFrame =
  /** `nonce` marks the page's own scripts. */
  | { kind: 'page'; html: string; nonce: string }
  | { kind: 'update'; id: number; html: string | null }
  /** The post has failed, so the page may be sent again. */
  | { kind: 'failed' };

export type FromFrame =
  | { kind: 'post'; body: string; uploads: TestUpload[] }
  | { kind: 'live'; id: number; body: string }
  | { kind: 'download'; name: string };
