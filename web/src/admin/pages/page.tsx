// A page as the tree knows it, and its marks.

import type { JSX } from 'preact';

export interface Page {
  uid: number;
  pid: number;
  title: string;
  navTitle: string | null;
  kind: string;
  navHide: boolean;
  hidden: boolean;
  deleted: boolean;
  loginRequired: boolean;
  startTime: string | null;
  endTime: string | null;
  version: string;
}

export const PAGE = 'uid pid title navTitle kind navHide hidden deleted loginRequired startTime endTime version';

const KINDS: Record<string, string> = {
  FOLDER: 'folder',
  SHORTCUT: 'shortcut',
  MOUNT_POINT: 'mount point',
  LINK: 'link',
  SPACER: 'spacer',
  RECYCLER: 'recycler',
  BACKEND_SECTION: 'backend section',
};

export function titleOf({ title }: { title: string }): string {
  return title || '[no title]';
}

export function Marks({ page }: { page: Page }): JSX.Element {
  const states = [
    page.deleted && 'deleted',
    page.hidden && 'hidden',
    (page.startTime ?? page.endTime) && 'timed',
    page.loginRequired && 'restricted',
  ];
  return (
    <>
      {[KINDS[page.kind], page.navHide && 'not in menus'].map((mark) => mark && <span class="badge">{mark}</span>)}
      {states.map((mark) => mark && <span class="badge warning">{mark}</span>)}
    </>
  );
}
