// The GraphQL endpoint, and the token for it.

import { t } from './i18n';

const TOKEN_KEY = 't3gate-token';
/** Until an answer begins. Saves and previews wait for each other, so one that hangs would stop the rest. */
const TIMEOUT_MS = 60_000;

export type Role = 'ADMIN' | 'FORMS_EDITOR';

export interface UserError {
  message: string;
  code: string;
  field: string;
  line?: number | null;
}

export interface Diagnostic {
  severity: 'ERROR' | 'WARNING';
  message: string;
  hint: string | null;
  line: number;
  column: number;
  path: string | null;
}

export const DIAGNOSTICS = 'diagnostics { severity message hint line column path }';

interface Answer<T> {
  data?: T;
  errors?: { message: string; extensions?: { code?: string } }[];
}

/** A GraphQL error, a user error, or a gateway that does not answer. */
export class ApiError extends Error {
  constructor(
    message: string,
    readonly code: string,
    /** The input that a user error is about. */
    readonly field?: string,
  ) {
    super(message.charAt(0).toUpperCase() + message.slice(1));
  }
}

export const session = {
  /** It lives in `sessionStorage`, so it ends with the tab. */
  get token(): string | null {
    return sessionStorage.getItem(TOKEN_KEY);
  },
  set token(token: string | null) {
    if (token) sessionStorage.setItem(TOKEN_KEY, token);
    else sessionStorage.removeItem(TOKEN_KEY);
  },
  /** Known once the page has signed in. */
  role: undefined as Role | undefined,
  onRefused: (): void => {},
};

/** Relative to this page, so that the gateway may stand below a path of a proxy. */
export function urlOf(path: string): string {
  return new URL(path, location.href).href;
}

export async function send<T>(query: string, variables: object, token = session.token): Promise<Answer<T>> {
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(), TIMEOUT_MS);
  try {
    const headers = { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }) };
    const response = await fetch(urlOf('graphql'), {
      method: 'POST',
      headers,
      body: JSON.stringify({ query, variables }),
      signal: controller.signal,
    }).finally(() => clearTimeout(timer));
    return (await response.json()) as Answer<T>;
  } catch {
    throw new ApiError(t('the gateway does not answer'), 'OFFLINE');
  }
}

export async function request<T>(query: string, variables: object = {}): Promise<T> {
  const { data, errors } = await send<T>(query, variables);
  const [error] = errors ?? [];
  if (!error && data) return data;
  const code = error?.extensions?.code ?? 'INTERNAL';
  if (code === 'UNAUTHENTICATED') session.onRefused();
  throw new ApiError(error?.message ?? t('the answer is empty'), code);
}

/** Runs one mutation and gives its payload. A user error is thrown like any other. */
export async function mutate<T = object>(
  declarations: string,
  call: string,
  variables: object,
  selection = '',
): Promise<T> {
  const query = `mutation(${declarations}) { payload: ${call} { ${selection} userErrors { message code field line } } }`;
  const { payload } = await request<{ payload: T & { userErrors: UserError[] } }>(query, variables);
  const [error] = payload.userErrors;
  if (error)
    throw new ApiError(
      error.line ? t('line {line}: {message}', { line: error.line, message: error.message }) : error.message,
      error.code,
      error.field,
    );
  return payload;
}
