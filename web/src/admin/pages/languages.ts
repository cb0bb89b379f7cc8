import { t } from '../i18n';

export interface Site {
  languages: { languageId: number; title: string }[];
}

export const SITE = 'site { languages { languageId title } }';

export function languageName(site: Site | null, id: number): string {
  const title = site?.languages.find(({ languageId }) => languageId === id)?.title;
  return title || (id === 0 ? t('Default language') : t('Language {id}', { id }));
}
