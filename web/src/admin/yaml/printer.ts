// Writes changed values back as text. What has not changed is copied from the source, also where it has moved.

import { fitsLiteral, inlineScalar, literal } from './scalars';
import { type Source, type SourceEntry, type SourceNode, lineStart } from './source';
import { type Collection, type Value, entriesOf, isCollection, isEqual, isMap } from './values';

const WIDTH = 110;
/** A line that is there already may grow a little longer before it is split. */
const MAX_WIDTH = 130;
/** YAML's limit for a key without `?`. */
const MAX_KEY_LENGTH = 1000;

const spaces = (count: number): string => ' '.repeat(count);
const sizeOf = (value: Collection): number => (isMap(value) ? value.size : value.length);

/** Indents the lines after the first by `delta` more, or less. */
function shift(text: string, delta: number): string {
  return delta
    ? text.replace(/\n( *)(?=[^\n])/g, (_, old: string) => `\n${spaces(Math.max(0, old.length + delta))}`)
    : text;
}

/** Puts a dash before the first line of a block that is no comment. */
function withDash(block: string, column: number): string {
  const lead = block.match(/^(\s*(#.*)?\n)*/)?.[0] ?? '';
  return `${lead}${spaces(column)}-${block.slice(lead.length + column + 1)}`;
}

export class Printer {
  /** `sourceOf` gives the node that a collection was copied from. */
  constructor(
    private readonly text: string,
    private readonly sourceOf: (value: Collection) => SourceNode | undefined,
  ) {}

  document(value: Collection, root?: Source['root']): string {
    const line = root?.style === 'flow' ? this.inline(value, root, false) : undefined;
    const before = root?.style === 'flow' ? this.text.slice(0, root.start) : '';
    const after = root ? this.text.slice(root.end) : '';
    return before + (line ?? this.block(value, root, root?.column ?? 0)) + after;
  }

  /** Pairs each entry with the one of the source that it continues. */
  private matched(value: Collection, base: SourceNode | undefined): [string | undefined, Value, SourceEntry?][] {
    if (isMap(value)) {
      const byKey = new Map(base?.entries.map((entry) => [entry.key, entry]));
      return [...value].map(([key, inner]) => [key, inner, byKey.get(key)]);
    }
    const free = new Set(base?.entries.filter((entry) => entry.key === undefined && !isCollection(entry.node.value)));
    const take = (entry: SourceEntry | undefined): SourceEntry | undefined =>
      entry && free.delete(entry) ? entry : undefined;
    const same = value.map((item) =>
      isCollection(item) ? this.sourceOf(item)?.entry : take([...free].find((entry) => entry.node.value === item)),
    );
    return value.map((item, index) => {
      const entry = same[index] ?? (isCollection(item) ? undefined : take(base?.entries[index]));
      return [undefined, item, entry?.key === undefined ? entry : undefined];
    });
  }

  /** Whole lines. */
  private block(value: Collection, fallback: SourceNode | undefined, column: number): string {
    const base = this.sourceOf(value) ?? fallback;
    const others = base?.style === 'block' ? base.entries.slice(1) : [];
    const isSpaced =
      !isMap(value) && others.length > 0 && others.every(({ leadStart }) => this.text[leadStart] === '\n');
    const lines = this.matched(value, base).map(([key, inner, source], index) => {
      const isKept = source?.parent.style === 'block';
      const text = isKept
        ? this.keptEntry(key, inner, source, column)
        : this.newEntry(key, inner, column, source?.node);
      if (source && source === base?.entries[index]) return text;
      if (index === 0) return text.replace(/^\n+/, '');
      const wantsGap = isSpaced || (!isKept && column === 0 && isMap(value) && text.trimEnd().includes('\n'));
      return wantsGap && !text.startsWith('\n') ? `\n${text}` : text;
    });
    return lines.join('');
  }

  private keptEntry(key: string | undefined, value: Value, source: SourceEntry, column: number): string {
    const { node, parent, leadStart, start, end } = source;
    const delta = column - parent.column;
    const lead = shift(
      `\n${this.text.slice(leadStart, Math.max(leadStart, lineStart(this.text, start)))}`,
      delta,
    ).slice(1);
    const upTo = (offset: number): string => spaces(column) + shift(this.text.slice(start, offset), delta);
    if (isEqual(value, node.value)) return lead + upTo(end);
    const [first] = node.entries;
    if (node.style === 'block' && first && isCollection(value) && isMap(value) === isMap(node.value) && sizeOf(value)) {
      const inner = this.block(value, node, node.column + delta);
      const isCompact = lineStart(this.text, first.start) <= start;
      return lead + (isCompact ? withDash(inner, column) : upTo(first.leadStart) + inner);
    }
    const old = this.text.slice(node.start, node.end);
    const line = old && ['scalar', 'flow'].includes(node.style) ? this.inline(value, node, false) : undefined;
    const width = node.start - start + column + (line?.length ?? 0);
    const isTooLong =
      isCollection(value) && !old.includes('\n') && width > MAX_WIDTH && (line?.length ?? 0) > old.length;
    if (line === undefined || isTooLong || (isCollection(value) && !first)) {
      return lead + this.newEntry(key, value, column, node);
    }
    return lead + upTo(node.start) + this.indented(shift(line, delta), column) + this.text.slice(node.end, end);
  }

  /** The later lines of a flow collection must stand to the right of its key. */
  private indented(line: string, column: number): string {
    return line.replace(/\n( *)(?=(\S))/g, (all, old: string, sign: string) =>
      old.length > column || (old.length === column && ']}'.includes(sign)) ? all : `\n${spaces(column + 2)}`,
    );
  }

  private newEntry(key: string | undefined, value: Value, column: number, base?: SourceNode): string {
    const name = key === undefined ? '' : inlineScalar(key, false);
    const label = name.length > MAX_KEY_LENGTH ? `? ${name}\n${spaces(column)}:` : name ? `${name}:` : '-';
    const head = spaces(column) + label;
    if (fitsLiteral(value)) return `${head} ${literal(value, column + 2)}`;
    if (!isCollection(value)) return `${head} ${inlineScalar(value, false)}\n`;
    const own = this.sourceOf(value);
    const isUnchanged = own?.style === 'flow' && isEqual(value, own.value);
    const isListOfMaps = key !== undefined && !isMap(value) && value.some(isMap);
    const line = isListOfMaps && !isUnchanged ? undefined : this.inline(value, base, false);
    if (
      line !== undefined &&
      (head.length + line.length < WIDTH || !sizeOf(value) || (isUnchanged && own.entry?.parent.style === 'block'))
    ) {
      return `${head} ${this.indented(line, column)}\n`;
    }
    const inner = this.block(value, base, column + 2);
    return key === undefined ? withDash(inner, column) : `${head}\n${inner}`;
  }

  /** `undefined` if it should be a block. */
  private inline(value: Value, fallback: SourceNode | undefined, isInFlow: boolean): string | undefined {
    const base = (isCollection(value) && this.sourceOf(value)) || fallback;
    const isInline = base?.style === 'flow' || (base?.style === 'scalar' && base.end > base.start);
    if (isInline && isEqual(value, base.value)) return this.text.slice(base.start, base.end);
    if (!isCollection(value)) return fitsLiteral(value) ? undefined : inlineScalar(value, isInFlow);
    if (!sizeOf(value)) return isMap(value) ? '{}' : '[]';
    if (base?.style === 'block' && base === this.sourceOf(value)) return;
    if (base?.style === 'flow' && base.entries.length && isMap(value) === isMap(base.value))
      return this.flow(value, base);
    // Columns and translations are easier to read with one on each line.
    const isTable = isMap(value)
      ? [...value.keys()].some((key) => !/^[a-z\d_]\w*$/.test(key))
      : value.some(Array.isArray);
    return isTable ? undefined : this.flow(value, undefined);
  }

  private flow(value: Collection, base: SourceNode | undefined): string | undefined {
    const entries = base?.entries ?? [];
    const gaps = new Map(entries.slice(1).map((entry) => [entry, this.text.slice(entry.leadStart, entry.start)]));
    const usualGap = [...gaps.values()].find((gap) => !gap.includes('#')) ?? ', ';
    let line = base ? this.text.slice(base.start, entries[0]?.start) : isMap(value) ? '{ ' : '[';
    for (const [index, [key, inner, source]] of this.matched(value, base).entries()) {
      const own = source?.parent === base ? source : undefined;
      const written = this.inline(inner, own?.node, true);
      if (written === undefined) return;
      const oldKey = own && own.node.end > own.node.start ? this.text.slice(own.start, own.node.start) : undefined;
      const label = key === undefined ? '' : (oldKey ?? `${inlineScalar(key, true)}: `);
      line += (index ? ((own && gaps.get(own)) ?? usualGap) : '') + label + written;
    }
    return line + (base ? this.text.slice(entries.at(-1)?.end, base.end) : isMap(value) ? ' }' : ']');
  }
}

/** For a value that has no source. */
export function toYaml(value: Collection): string {
  return entriesOf(value).length ? new Printer('', () => undefined).document(value) : '';
}
