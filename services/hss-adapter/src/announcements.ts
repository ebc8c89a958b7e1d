/** The events that go with a change of a subscriber. */
import { events, type Change } from "@wlancore/platform";
import type { Subscription } from "@wlancore/protos";
import { profileOf } from "./rows.ts";
import type { SubscriberRow, Tables } from "./schema.ts";

/** By the clock, so that it still rises when a subscriber is deleted and added again. */
export function nextVersion(last = 0): number {
  return Math.max(last + 1, Date.now());
}

function staticAddresses(subscription: Subscription | undefined): string[] {
  return subscription?.apns.flatMap(({ ipv4, ipv6 }) => [ipv4, ipv6].filter(Boolean)) ?? [];
}

export function announce(
  { emit }: Change<Tables>,
  before: Subscription | undefined,
  row: SubscriberRow,
): void {
  const { imsi, version, subscription } = row;
  const addresses = staticAddresses(subscription);
  if (addresses.join() !== staticAddresses(before).join())
    emit(events.staticAddressesChanged, { imsi, version, addresses });
  if (!row.aaaServer) return;
  if (subscription.barred) emit(events.subscriberCancelled, { imsi, version, cause: "subscriber-barred" });
  else emit(events.subscriberUpdated, { profile: profileOf(row) });
}

export function announceDeletion(
  { emit }: Change<Tables>,
  { imsi, subscription, aaaServer, ...row }: SubscriberRow,
): void {
  const version = nextVersion(row.version);
  if (staticAddresses(subscription).length > 0)
    emit(events.staticAddressesChanged, { imsi, version, addresses: [] });
  if (aaaServer) emit(events.subscriberCancelled, { imsi, version, cause: "subscriber-deleted" });
}
