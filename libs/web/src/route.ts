/** The page in view and its filters stand in the URL's hash: #/traces?cause=wrong-res. */
import { useSyncExternalStore } from "react";
import { withQuery, type Query } from "./query.ts";

export interface Route {
  path: string;
  query: Partial<Record<string, string>>;
}

function onHashChange(listener: () => void): () => void {
  addEventListener("hashchange", listener);
  return () => removeEventListener("hashchange", listener);
}

function parse(hash: string): Route {
  const [path = "", search] = hash.slice(1).split("?");
  return { path: path.startsWith("/") ? path : "/", query: Object.fromEntries(new URLSearchParams(search)) };
}

export function useRoute(): Route {
  return parse(useSyncExternalStore(onHashChange, () => location.hash));
}

export function href(path: string, query?: Query): string {
  return `#${withQuery(path, query)}`;
}

export function traceHref(traceId: string): string {
  return href(`/traces/${traceId}`);
}

/** Adds no entry to the history, so that Back leaves the page. */
export function setFilter(change: Query): void {
  const { path, query } = parse(location.hash);
  location.replace(href(path, { ...query, ...change }));
}
