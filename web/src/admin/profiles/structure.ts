// A profile as typed fields. The same shape is read from the API and sent back to it.

export interface Content {
  value: string | null;
  fields: string[];
  link: boolean;
  typeNum: number | null;
  ampercentNotEncoded: boolean;
}

export interface Attribute extends Content {
  name: string;
  required: boolean;
}

export interface Comparison {
  field: string;
  operator: 'EQUALS' | 'NOT_EQUALS';
  value: string;
}

export interface Element {
  tagName: string;
  condition: { all: Comparison[] }[];
  attributes: Attribute[];
  texts: Content[];
}

export interface Tag extends Element {
  beforeSiblings: boolean;
}

export interface Level extends Element {
  tags: Tag[];
  recursive: boolean;
}

/** The fields that the form shows. The others travel along unchanged. */
export interface Structure {
  typeNum: number | null;
  startPid: number | null;
  /** One of `Query.menuKinds`. */
  special: string;
  specialOptions: { name: string; value: string }[];
  entryLevel: number | null;
  expandAll: boolean;
  alwaysActivePidList: number[];
  begin: number | null;
  maxItems: number | null;
  alternativeSortingField: string;
  showAccessRestrictedPages: string;
  accessRestrictedParams: string;
  actLikeMenu: boolean;
  includeNotInMenu: boolean;
  rootTagName: string | null;
  linkStyle: 'CLASSIC' | 'SITE';
  linkPrefix: string;
  maxAge: number;
  indent: number;
  levels: Level[];
}

const CONTENT = 'value fields link typeNum ampercentNotEncoded';
const ELEMENT = `tagName condition { all { field operator value } } attributes { name required ${CONTENT} } texts { ${CONTENT} }`;
export const STRUCTURE = `structure {
  typeNum scopePid startPid special actLikeMenu includeNotInMenu excludeUidList excludeDoktypes extraHeaders rootTagName
  rootTagAttributes { name value } linkStyle linkPrefix maxAge maxItems indent headers { name value } status
  specialOptions { name value } entryLevel expandAll alwaysActivePidList begin alternativeSortingField
  showAccessRestrictedPages accessRestrictedParams
  levels { ${ELEMENT} recursive tags { ${ELEMENT} beforeSiblings } }
}`;

export const TITLE: Content = {
  value: null,
  fields: ['title'],
  link: false,
  typeNum: null,
  ampercentNotEncoded: false,
};

export function newElement(tagName: string): Element {
  return { tagName, condition: [], attributes: [], texts: [TITLE] };
}
