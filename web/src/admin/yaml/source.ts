// Parses a text into values, and notes where each stands.

import { type CST, type Document, type Node, isAlias, isMap, isNode, isScalar, isSeq, parseDocument } from 'yaml';
import { type Collection, type Value, clone, isCollection, join } from './values';

export interface SourceNode {
  value: Value;
  start: number;
  end: number;
  /** `literal` is a text that starts with `|` or `>`. */
  style: 'scalar' | 'literal' | 'flow' | 'block';
  entries: SourceEntry[];
  /** Of a block's keys or dashes. */
  column: number;
  /** The entry whose value it is. */
  entry?: SourceEntry;
}

/** A key with its value, or an item of a list. */
export interface SourceEntry {
  key: string | undefined;
  node: SourceNode;
  parent: SourceNode;
  /** In a block, where the comments and empty lines above it start. */
  leadStart: number;
  /** At its key or its dash. */
  start: number;
  /** In a block, after its last line. */
  end: number;
}

export interface Source {
  /** It ends with a line break. */
  text: string;
  root: SourceNode;
  nodes: Map<Collection, SourceNode>;
  /** The paths of anchors, aliases and maps that merge others. A change there would show in several places. */
  shared: string[];
}

/** Aliases can multiply a text. */
const MAX_VALUES = 200_000;

export const lineStart = (text: string, offset: number): number => text.lastIndexOf('\n', offset - 1) + 1;
const lineEnd = (text: string, offset: number): number => text.indexOf('\n', offset) + 1 || text.length;

function scalarValue({ type, value }: { type?: string; value: unknown }): Value {
  const written = `${value ?? ''}`;
  if (type !== 'PLAIN') return written;
  if (/^(|~|null|Null|NULL)$/.test(written)) return null;
  return /^(true|false)$/i.test(written) ? written.toLowerCase() === 'true' : written;
}

class Reader {
  readonly nodes = new Map<Collection, SourceNode>();
  readonly shared: string[] = [];
  private readonly anchors = new Map<string, Value>();
  private aliased = 0;

  constructor(private readonly text: string) {}

  /** `from` is where its key or its dash stands, or the end of its key. */
  read(node: Node | null, path: string, from: number): SourceNode {
    const [start, end] = node?.range ?? [from, from];
    const found: SourceNode = { value: null, start, end, style: 'scalar', entries: [], column: 0 };
    if (isAlias(node) || node?.anchor || (isMap(node) && node.has('<<'))) this.shared.push(path);
    if (isAlias(node)) {
      found.value = clone(this.anchors.get(node.source) ?? null, () => {
        if (++this.aliased > MAX_VALUES) throw new RangeError();
      });
    } else if (isScalar(node)) {
      found.value = scalarValue(node);
      if (node.type?.startsWith('BLOCK')) found.style = 'literal';
      found.end = start + this.text.slice(start, end).trimEnd().length;
      if (start === found.end) found.start = found.end = from;
    } else if (node) {
      this.readEntries(found, node, path, from);
    }
    if (node?.anchor) this.anchors.set(node.anchor, found.value);
    if (isCollection(found.value)) this.nodes.set(found.value, found);
    return found;
  }

  private readEntries(parent: SourceNode, node: Node, path: string, from: number): void {
    const { text } = this;
    const isBlock = (isMap(node) || isSeq(node)) && !node.flow;
    const add = (key: string | undefined, value: unknown, start: number, afterKey: number): void => {
      const inner = this.read(isNode(value) ? value : null, join(path, key ?? parent.entries.length), afterKey);
      const end = !isBlock ? inner.end : inner.style === 'block' ? inner.end : lineEnd(text, inner.end);
      const leadStart = parent.entries.at(-1)?.end ?? Math.min(path ? lineEnd(text, from) : 0, start);
      parent.entries.push((inner.entry = { key, node: inner, parent, leadStart, start, end }));
    };
    const marker = (tokens: CST.SourceToken[] | undefined, type: string): number | undefined =>
      tokens?.find((token) => token.type === type)?.offset;
    if (isMap(node)) {
      for (const { key, value, srcToken } of node.items) {
        const [start, end] = (isNode(key) && key.range) || [from, from];
        add(isScalar(key) ? `${key.value}` : '', value, marker(srcToken?.start, 'explicit-key-ind') ?? start, end);
      }
      parent.value = new Map(parent.entries.map((entry) => [entry.key ?? '', entry.node.value]));
    } else if (isSeq(node)) {
      const tokens = node.srcToken?.type === 'block-seq' ? node.srcToken.items : [];
      const dashes = tokens.flatMap((item) => marker(item.start, 'seq-item-ind') ?? []);
      for (const [index, item] of node.items.entries()) {
        const start = dashes[index] ?? (item as Node).range?.[0] ?? from;
        add(undefined, item, start, start);
      }
      parent.value = parent.entries.map((entry) => entry.node.value);
    }
    const [first, last] = [parent.entries[0], parent.entries.at(-1)];
    parent.style = isBlock ? 'block' : 'flow';
    if (isBlock && first && last) [parent.column, parent.end] = [first.start - lineStart(text, first.start), last.end];
  }
}

export function parseYaml(text: string): Document.Parsed {
  return parseDocument(text, { schema: 'failsafe', keepSourceTokens: true, uniqueKeys: false, prettyErrors: false });
}

/** `undefined` if it is not YAML. */
export function parseSource(text: string): Source | undefined {
  const parsed = parseYaml(text);
  if (parsed.errors.length) return;
  const reader = new Reader(text);
  try {
    return { text, root: reader.read(parsed.contents, '', 0), nodes: reader.nodes, shared: reader.shared };
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
}
