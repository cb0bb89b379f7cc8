// A page as the tree knows it, and its marks.

import type { JSX } from 'preact';
import { t } from '../i18n';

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
  FOLDER: t('folder'),
  SHORTCUT: t('shortcut'),
  MOUNT_POINT: t('mount point'),
  LINK: t('link'),
  SPACER: t('spacer'),
  RECYCLER: t('recycler'),
  BACKEND_SECTION: t('backend section'),
};

export function titleOf({ title }: { title: string }): string {
  return title || t('[no title]');
}

export function Marks({ page }: { page: Page }): JSX.Element {
  const states = [
    page.deleted && t('deleted'),
    page.hidden && t('hidden'),
    (page.startTime ?? page.endTime) && t('timed'),
    page.loginRequired && t('restricted'),
  ];
  return (
    <>
      {[KINDS[page.kind], page.navHide && t('not in menus')].map((mark) => mark && <span class="badge">{mark}</span>)}
      {states.map((mark) => mark && <span class="badge warning">{mark}</span>)}
    </>
  );
}
