import { t } from '../i18n';

const attribute = (name: string, source: string): string =>
  `\n  ${name} = ATTRIBUTE\n  ${name}.name = ${name}\n  ${name}.${source}\n`;

function sample(options: string, levelOptions: string, more = ''): string {
  const attributes = attribute('title', 'field = nav_title // title') + attribute('href', 'link = 1') + more;
  return `${options}\nlinkStyle = site\nindent = 2\n\n10 = LEVEL\n10 {\n  tagName = page\n${levelOptions}${attributes}}\n`;
}

export const SAMPLES = {
  [t('Whole tree')]: {
    description: t('Every level below the requested page, with real URLs.'),
    text: sample('rootTagName = menu', '  recursive = 1\n'),
  },
  [t('One level')]: {
    description: t('The pages directly below the requested one, as for a tab bar.'),
    text: sample('rootTagName = menu', ''),
  },
  [t('Breadcrumb')]: {
    description: t('The way from the home page to the requested one.'),
    text: sample('rootTagName = trail\nspecial = rootline', '', attribute('current', 'field = @current')),
  },
  [t('As dre_pt2xml')]: {
    description: t("A change to the extension's default, which then answers type=555."),
    text: 'dre_pt2xml.10.parameters {\n  rootTagName = menu\n  indent = 2\n}\n',
  },
};
