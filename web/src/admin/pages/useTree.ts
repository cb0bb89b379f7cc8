// The branches that have been loaded so far, as a flat list of rows.

import { useEffect, useState } from 'preact/hooks';
import { request } from '../api';
import { SIGNED_IN, useAction, useEvent } from '../hooks';
import { PAGE, type Page } from './page';

const PER_PART = 200;

export interface Node extends Page {
  subpages: { totalCount: number };
}

interface Part {
  nodes: Node[];
  totalCount: number;
  pageInfo: { endCursor: string | null };
}

/** A page, or with `more` the rest of its parent's branch, which is not loaded yet. */
export interface Row {
  key: string;
  level: number;
  page: Node;
  siblings: Node[];
  total: number;
  isOpen: boolean;
  more?: number;
}

export interface Tree {
  /** `undefined` until the top has been loaded. */
  rows: Row[] | undefined;
  error: Error | undefined;
  setOpen: (uids: number[], isOpen: boolean) => Promise<unknown>;
  loadMore: (pid: number) => Promise<unknown>;
  /** Loads the open branches again, and opens these too. */
  refresh: (alsoOpen?: number[]) => Promise<unknown>;
}

async function fetchPart(pid: number, deleted: boolean, after: string | null): Promise<Part> {
  const node = `${PAGE} subpages(first: 0, includeDeleted: ${deleted}) { totalCount }`;
  if (pid === 0) {
    const { rootPages } = await request<{ rootPages: Node[] }>(`{ rootPages(includeInvisible: true) { ${node} } }`);
    const nodes = rootPages.filter((page) => deleted || !page.deleted);
    return { nodes, totalCount: nodes.length, pageInfo: { endCursor: null } };
  }
  const { page } = await request<{ page: { subpages: Part } | null }>(
    `query($pid: Int!, $after: String) { page(uid: $pid, includeInvisible: true) {
      subpages(first: ${PER_PART}, after: $after, includeDeleted: ${deleted}) { totalCount pageInfo { endCursor } nodes { ${node} } }
    } }`,
    { pid, after },
  );
  return page?.subpages ?? { nodes: [], totalCount: 0, pageInfo: { endCursor: null } };
}

/** Goes on from `known` until there are `wanted` pages, or no more. */
async function fetchBranch(pid: number, deleted: boolean, wanted: number, known?: Part): Promise<Part> {
  const part = await fetchPart(pid, deleted, known?.pageInfo.endCursor ?? null);
  const all = { ...part, nodes: [...(known?.nodes ?? []), ...part.nodes] };
  return part.nodes.length && all.nodes.length < Math.min(wanted, all.totalCount)
    ? fetchBranch(pid, deleted, wanted, all)
    : all;
}

function flatten(branches: Map<number, Part>, pid: number, level: number): Row[] {
  const { nodes: siblings = [], totalCount: total = 0 } = branches.get(pid) ?? {};
  const rows = siblings.flatMap((page): Row[] => {
    const isOpen = branches.has(page.uid) && page.subpages.totalCount > 0 && level < 100;
    return [
      { key: `${page.uid}`, level, page, siblings, total, isOpen },
      ...(isOpen ? flatten(branches, page.uid, level + 1) : []),
    ];
  });
  const [page, more] = [siblings.at(-1), total - siblings.length];
  return page && more > 0 ? [...rows, { key: `more-${pid}`, level, page, siblings, total, isOpen: false, more }] : rows;
}

export function useTree(withDeleted: boolean): Tree {
  /** A branch is open while it is in here. */
  const [branches, setBranches] = useState(new Map<number, Part>());
  const loading = useAction();
  const load = (pids: number[], fetch: (pid: number) => Promise<Part>): Promise<unknown> =>
    loading.run(async () => {
      const loaded = await Promise.all(pids.map(async (pid) => [pid, await fetch(pid)] as const));
      setBranches((known) => new Map([...known, ...loaded]));
    });
  const refresh = (alsoOpen: number[] = []): Promise<unknown> =>
    load([...new Set([0, ...branches.keys(), ...alsoOpen])], (pid) =>
      fetchBranch(pid, withDeleted, (branches.get(pid)?.nodes.length ?? 0) + 1),
    );

  async function setOpen(uids: number[], isOpen: boolean): Promise<unknown> {
    if (!isOpen) return setBranches((known) => new Map([...known].filter(([pid]) => !uids.includes(pid))));
    return load(
      uids.filter((uid) => !branches.has(uid)),
      (pid) => fetchBranch(pid, withDeleted, 1),
    );
  }

  const top = branches.get(0)?.nodes;
  useEffect(() => void refresh(), [withDeleted]);
  useEffect(() => void (top?.[0] && setOpen([top[0].uid], true)), [top !== undefined]);
  useEvent(SIGNED_IN, () => refresh());
  return {
    rows: top && flatten(branches, 0, 1),
    error: loading.error,
    setOpen,
    refresh,
    loadMore: (pid) => load([pid], () => fetchBranch(pid, withDeleted, 1, branches.get(pid))),
  };
}
