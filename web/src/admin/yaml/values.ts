// A YAML document as values. Numbers stay texts, as the gateway reads them, and a Map keeps the order of any keys.

export type Value = string | boolean | null | Value[] | YamlMap;
export type YamlMap = Map<string, Value>;
export type Collection = Value[] | YamlMap;
/** What `toValue` takes. */
export type Plain = Value | number | undefined | Plain[] | { [key: string]: Plain };

/** A new key goes above these, so that short settings do not end up below long lists. */
const LONG_KEYS = ['instances', 'pages', 'outputPages', 'groups', 'columns', 'outputs', 'translations', 'files'];

export const isMap = (value: unknown): value is YamlMap => value instanceof Map;
export const isCollection = (value: unknown): value is Collection => isMap(value) || Array.isArray(value);

export function toValue(plain: Plain): Value {
  if (typeof plain === 'number') return `${plain}`;
  if (Array.isArray(plain)) {
    const items = plain.map(toValue);
    // A list of values stays the same list, which is how its comments are found again.
    return items.every((item, index) => item === plain[index]) ? (plain as Value[]) : items;
  }
  return plain && typeof plain === 'object' && !isMap(plain) ? mapOf(plain) : (plain ?? null);
}

/** Leaves out what is `undefined`. */
export function mapOf(object: Record<string, Plain>): YamlMap {
  const entries = Object.entries(object).filter(([, value]) => value !== undefined);
  return new Map(entries.map(([key, value]) => [key, toValue(value)]));
}

export function entriesOf(value: Value | undefined): [string, Value][] {
  return isMap(value) ? [...value] : Array.isArray(value) ? value.map((item, index) => [`${index}`, item]) : [];
}

export function get(parent: Value | undefined, key: string): Value | undefined {
  return isMap(parent) ? parent.get(key) : Array.isArray(parent) ? parent[Number(key)] : undefined;
}

export const asText = (value: Value | undefined): string => (isCollection(value) ? '' : `${value ?? ''}`);
export const text = (parent: Value | undefined, key: string): string => asText(get(parent, key));
export const has = (parent: Value | undefined, key: string): boolean => (get(parent, key) ?? null) !== null;

export function list(parent: Value | undefined, key: string): Value[] {
  const found = get(parent, key);
  return Array.isArray(found) ? found : [];
}

export const maps = (parent: Value | undefined, key: string): YamlMap[] => list(parent, key).filter(isMap);

export function child(parent: Value | undefined, key: string): YamlMap | undefined {
  const found = get(parent, key);
  return isMap(found) ? found : undefined;
}

/** Keeps the map itself, which is how its comments are found again. */
export function replaceEntries(map: YamlMap, entries: [string, Value][]): void {
  map.clear();
  for (const [key, value] of entries) map.set(key, value);
}

/** `undefined` removes the key. */
export function set(parent: Collection, key: string, plain: Plain): void {
  if (!isMap(parent)) parent[Number(key)] = toValue(plain);
  else if (plain === undefined) parent.delete(key);
  else if (parent.has(key)) parent.set(key, toValue(plain));
  else {
    const entries = [...parent];
    const index = entries.findIndex(([other]) => LONG_KEYS.indexOf(other) > LONG_KEYS.indexOf(key));
    replaceEntries(parent, entries.toSpliced(index < 0 ? entries.length : index, 0, [key, toValue(plain)]));
  }
}

/** The list under a key, which is added if need be. */
export function ensureList(parent: YamlMap, key: string): Value[] {
  if (!Array.isArray(parent.get(key))) set(parent, key, []);
  return list(parent, key);
}

export function ensureMap(parent: YamlMap, key: string): YamlMap {
  const map = child(parent, key) ?? new Map();
  set(parent, key, map);
  return map;
}

export function removeFrom(items: Value[], item: Value): void {
  if (items.includes(item)) items.splice(items.indexOf(item), 1);
}

/** A path is keys and indexes with dots between, such as `pages.0.title`. The empty one is the root. */
export const join = (...steps: (string | number)[]): string => steps.filter((step) => step !== '').join('.');
export const parentOf = (path: string, levels = 1): string => path.split('.').slice(0, -levels).join('.');
export const isWithin = (path: string, outer: string): boolean => !outer || `${path}.`.startsWith(`${outer}.`);

export function at(root: Value, path: string): Value | undefined {
  return path ? path.split('.').reduce<Value | undefined>(get, root) : root;
}

export function mapAt(root: Value, path: string): YamlMap | undefined {
  const found = at(root, path);
  return isMap(found) ? found : undefined;
}

export function pathOf(root: Value, target: Collection): string | undefined {
  if (root === target) return '';
  for (const [key, value] of entriesOf(root)) {
    const rest = isCollection(value) ? pathOf(value, target) : undefined;
    if (rest !== undefined) return join(key, rest);
  }
}

export function isEqual(a: Value | undefined, b: Value | undefined): boolean {
  if (!isCollection(a) || !isCollection(b)) return a === b;
  const [ours, theirs] = [entriesOf(a), entriesOf(b)];
  return (
    isMap(a) === isMap(b) &&
    ours.length === theirs.length &&
    ours.every(([key, value], index) => key === theirs[index]?.[0] && isEqual(value, theirs[index][1]))
  );
}

/** `onCopy` hears of each collection and its copy. */
export function clone<T extends Value>(value: T, onCopy?: (original: Collection, copy: Collection) => void): T {
  if (!isCollection(value)) return value;
  const original: Collection = value;
  const copy = isMap(original)
    ? new Map([...original].map(([key, inner]) => [key, clone(inner, onCopy)]))
    : original.map((item) => clone(item, onCopy));
  onCopy?.(value, copy);
  return copy as T;
}
