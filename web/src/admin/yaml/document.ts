// A YAML text that is edited through its values.

import { t } from '../i18n';
import { withLostComments } from './comments';
import { Printer } from './printer';
import { type Source, type SourceNode, parseSource } from './source';
import { type Collection, type YamlMap, clone, isEqual, isMap, isWithin } from './values';

const BYTE_ORDER_MARK = '\uFEFF';

/** An edit that is not made. Its message says why. */
export class EditError extends Error {}

export class YamlDocument {
  private constructor(
    readonly text: string,
    private readonly source: Source | undefined,
  ) {}

  static parse(text: string): YamlDocument {
    const plain = text.replace(/^\uFEFF/, '').replaceAll('\r\n', '\n');
    return new YamlDocument(text, parseSource(plain.endsWith('\n') ? plain : `${plain}\n`));
  }

  /** `undefined` unless the text is YAML with keys at its top. It must not be changed. */
  get root(): YamlMap | undefined {
    const value = this.source?.root.value;
    return isMap(value) ? value : undefined;
  }

  /** Whether the value at a path is written with an anchor or an alias. */
  isShared(path: string): boolean {
    return this.source?.shared.some((outer) => isWithin(path, outer)) ?? false;
  }

  /** The line of the value at a path, or of the nearest one around it. */
  lineOf(path: string): number {
    let [node, start] = [this.source?.root, 0];
    for (const step of path.split('.')) {
      const entry = node?.entries.find(({ key }, index) => (key ?? `${index}`) === step);
      [node, start] = [entry?.node, entry?.start ?? start];
    }
    return this.source?.text.slice(0, start).split('\n').length ?? 1;
  }

  /** `change` gets a copy of the values. Only the lines of what it changes are written anew. */
  edit(change: (root: YamlMap) => void): YamlDocument {
    const { root, source } = this;
    if (!root || !source) throw new EditError(t('The YAML has an error. Mend that first, or undo.'));
    const origins = new Map<Collection, SourceNode | undefined>();
    const changed = clone(root, (original, copy) => origins.set(copy, source.nodes.get(original)));
    change(changed);
    if (isEqual(changed, root)) return this;
    let result = parseSource(new Printer(source.text, (value) => origins.get(value)).document(changed, source.root));
    const commented = result && withLostComments(source.text, result);
    if (commented && commented !== result?.text) result = parseSource(commented);
    // Such as a change below an anchor, which its aliases would follow.
    if (!result || !isEqual(result.root.value, changed)) {
      throw new EditError(t('This part is written in a way that only the YAML view can change.'));
    }
    const text = this.text.includes('\r\n') ? result.text.replaceAll('\n', '\r\n') : result.text;
    return new YamlDocument(this.text.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK + text : text, result);
  }
}
