/** A copy for keeping. A view would keep alive its whole message, or a whole slab of Node's pool. */
export function own(octets: Buffer): Buffer {
  const copy = Buffer.alloc(octets.length);
  copy.set(octets);
  return copy;
}
