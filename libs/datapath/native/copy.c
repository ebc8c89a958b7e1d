// Copies within the arena, and fills in checksums as a network card does.
#include "addon.h"

#include <netinet/in.h>
#include <string.h>

typedef struct {
  uint32_t from, to, length;
  // Unless `checksum_at` is 0: the sum from `sum_from` to the end of the copy is complemented and put there.
  uint32_t sum_from, checksum_at;
} copy;

// The order of octets does not matter to the sum (RFC 1071 2), and the compiler vectorizes this loop.
uint16_t ones_sum(const uint8_t *data, size_t length) {
  uint32_t low = 0, high = 0, word;
  for (size_t i = 0; i < length / 4; i++) {
    memcpy(&word, data + 4 * i, 4);
    low += word & 0xffff;
    high += word >> 16;
  }
  uint8_t rest[4] = {0};
  for (size_t i = 0; i < length % 4; i++) rest[i] = data[length - length % 4 + i];
  memcpy(&word, rest, 4);
  uint64_t sum = (uint64_t)low + high + word;
  while (sum >> 16) sum = (sum & 0xffff) + (sum >> 16);
  return ntohs(sum);
}

// copy(arena, copies, count)
napi_value copy_run(napi_env env, napi_callback_info info) {
  napi_value arguments[3];
  batch work;
  if (!get_arguments(env, info, 3, arguments) || !get_batch(env, arguments, sizeof(copy), MAX_ROWS, &work))
    return NULL;
  for (uint32_t i = 0; i < work.count; i++) {
    copy row = ((copy *)work.rows)[i];
    uint8_t *from, *to, *summed, *field;
    if (!(from = get_span(env, work.arena, row.from, row.length)) ||
        !(to = get_span(env, work.arena, row.to, row.length)))
      return NULL;
    memmove(to, from, row.length);
    if (row.checksum_at == 0) continue;
    uint32_t length = row.to + row.length - row.sum_from;
    if (!(summed = get_span(env, work.arena, row.sum_from, length)) ||
        !(field = get_span(env, work.arena, row.checksum_at, 2)))
      return NULL;
    uint16_t checksum = ~ones_sum(summed, length);
    // To UDP, zero would mean that there is none.
    memcpy(field, &(uint16_t){checksum ? htons(checksum) : 0xffff}, 2);
  }
  return NULL;
}
