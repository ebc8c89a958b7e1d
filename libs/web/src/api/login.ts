import { useSyncExternalStore } from "react";

const STORAGE_KEY = "wlancore-token";

interface Login {
  token: string | null;
  /** The API turned the last token down. */
  refused: boolean;
}

let login: Login = { token: sessionStorage.getItem(STORAGE_KEY), refused: false };
const listeners = new Set<() => void>();

export function onLoginChange(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export function currentLogin(): Login {
  return login;
}

export function useLogin(): Login {
  return useSyncExternalStore(onLoginChange, currentLogin);
}

function change(next: Login): void {
  login = next;
  for (const listener of listeners) listener();
}

export function logIn(token: string): void {
  if (token === login.token) return;
  sessionStorage.setItem(STORAGE_KEY, token);
  change({ token, refused: false });
}

export function logOut({ refused }: Pick<Login, "refused">): void {
  sessionStorage.removeItem(STORAGE_KEY);
  change({ token: null, refused });
}

/** The link that `wlancore up` prints is /#token=TOKEN. The token is not left in the address bar. */
export function takeTokenFromUrl(): void {
  if (!location.hash.startsWith("#token=")) return;
  // A plus sign is part of a base64 token, not a space.
  const token = new URLSearchParams(location.hash.slice(1).replaceAll("+", "%2B")).get("token");
  history.replaceState(null, "", "#/");
  if (token) logIn(token);
}
