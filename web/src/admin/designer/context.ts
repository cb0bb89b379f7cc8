// What all views of the designer share.

import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Diagnostic } from '../api';
import type { YamlDocument } from '../yaml/document';
import type { YamlMap } from '../yaml/values';
import type { Finding } from './findings';
import type { Field } from './model/fields';
import type { Edit } from './model/history';
import type { Environment, Part } from './model/structure';

export interface Capabilities {
  canSendMail: boolean;
  canMakePdf: boolean;
  publicUrl: string | null;
  databases: string[];
  endpoints: string[];
  optionLookups: string[];
}

/** What the gateway has made of a text. It is a moment behind the newest edit. */
export interface Rendering {
  document: YamlDocument;
  /** The path of the page in `html`. */
  page: string;
  html: string | null;
  diagnostics: Diagnostic[];
  texts: string[];
}

export type View = 'design' | 'outputs' | 'translations' | 'test' | 'yaml' | 'share';

export interface Designer {
  name: string;
  document: YamlDocument;
  /** The last that could be read. */
  form: YamlMap;
  fields: Field[];
  environment: Environment;
  capabilities: Capabilities;
  selected: Part;
  /** The path of the page on the canvas. */
  page: string;
  rendering: Rendering | undefined;
  findings: Finding[];
  canUndo: boolean;
  canRedo: boolean;
  /** Why the last edit was not made, or why the gateway has not answered. */
  problem: Error | undefined;
  /** Missing if the problem is an outage, which ends by itself. */
  clearProblem: (() => void) | undefined;
  /** Says whether it was made. Edits with the same `input` are one step. */
  edit: (change: Edit, input?: string) => boolean;
  setText: (text: string, input?: string) => void;
  endTyping: () => void;
  select: (path: string) => void;
  /** Selects a part, and opens the view that has it, or this one. */
  show: (path: string, view?: View) => void;
  undo: () => void;
  redo: () => void;
}

export const DesignerContext = createContext<Designer | undefined>(undefined);

export function useDesigner(): Designer {
  const designer = useContext(DesignerContext);
  if (!designer) throw new Error('a view of the designer is outside it');
  return designer;
}
