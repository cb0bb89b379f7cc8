// The text of a form while it is designed, with undo and redo.

import { YamlDocument } from '../../yaml/document';
import { type YamlMap, pathOf } from '../../yaml/values';
import { keepingTranslations } from './translations';

/** It changes a copy of the form, and may return the part that is to be selected. */
export type Edit = (form: YamlMap) => unknown;

interface Step {
  text: string;
  selection: string;
}

const MAX_STEPS = 200;

export class EditHistory {
  document: YamlDocument;
  /** The path of the selected part. */
  selection = '';
  private past: Step[] = [];
  private future: Step[] = [];
  /** While someone types into one input: which one, and the document before the first key. */
  private typing: { input: string; base: YamlDocument } | undefined;

  constructor(text: string) {
    this.document = YamlDocument.parse(text);
  }

  get canUndo(): boolean {
    return this.past.length > 0;
  }

  get canRedo(): boolean {
    return this.future.length > 0;
  }

  /**
   * Edits of the same `input` are one step. Each starts from the document before the first, so that a half-typed
   * word leaves no trace in names and translations.
   */
  edit(change: Edit, input?: string): void {
    let selection = this.selection;
    const base = input && this.typing?.input === input ? this.typing.base : this.document;
    const changed = base.edit((form) => {
      const result = keepingTranslations(form, () => change(form));
      if (result instanceof Map) selection = pathOf(form, result) ?? selection;
    });
    this.record(changed, input);
    this.selection = selection;
  }

  setText(text: string, input?: string): void {
    this.record(YamlDocument.parse(text), input);
  }

  select(path: string): void {
    if (path !== this.selection) this.endTyping();
    this.selection = path;
  }

  endTyping(): void {
    this.typing = undefined;
  }

  undo(): void {
    this.restore(this.past, this.future);
  }

  redo(): void {
    this.restore(this.future, this.past);
  }

  private get step(): Step {
    return { text: this.document.text, selection: this.selection };
  }

  private record(document: YamlDocument, input: string | undefined): void {
    if (document.text === this.document.text) return;
    if (!input || this.typing?.input !== input) {
      this.past = [...this.past.slice(1 - MAX_STEPS), this.step];
      this.typing = input ? { input, base: this.document } : undefined;
    }
    [this.document, this.future] = [document, []];
  }

  private restore(from: Step[], to: Step[]): void {
    const step = from.pop();
    if (!step) return;
    to.push(this.step);
    [this.document, this.selection, this.typing] = [YamlDocument.parse(step.text), step.selection, undefined];
  }
}
