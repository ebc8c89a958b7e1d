#include "hmac.h"

#include <openssl/crypto.h>
#include <string.h>

static void begin(size_t kind, hash_state *state) {
  if (kind == SHA_DIGEST_LENGTH) SHA1_Init(&state->sha1);
  else if (kind == SHA256_DIGEST_LENGTH) SHA256_Init(&state->sha256);
  else if (kind == SHA384_DIGEST_LENGTH) SHA384_Init(&state->sha512);
  else SHA512_Init(&state->sha512);
}

// SHA-384 differs from SHA-512 only in how its state begins.
static void update(size_t kind, hash_state *state, octets data) {
  if (kind == SHA_DIGEST_LENGTH) SHA1_Update(&state->sha1, data.data, data.length);
  else if (kind == SHA256_DIGEST_LENGTH) SHA256_Update(&state->sha256, data.data, data.length);
  else SHA512_Update(&state->sha512, data.data, data.length);
}

static void finish(size_t kind, hash_state *state, uint8_t *digest) {
  if (kind == SHA_DIGEST_LENGTH) SHA1_Final(digest, &state->sha1);
  else if (kind == SHA256_DIGEST_LENGTH) SHA256_Final(digest, &state->sha256);
  else SHA512_Final(digest, &state->sha512);
}

static bool absorb_key(size_t kind, hash_state *state, octets key, uint8_t pad) {
  uint8_t block[SHA512_CBLOCK];
  size_t length = kind > SHA256_DIGEST_LENGTH ? SHA512_CBLOCK : SHA256_CBLOCK;
  if (key.length > length) return false;
  for (size_t i = 0; i < length; i++) block[i] = pad ^ (i < key.length ? key.data[i] : 0);
  begin(kind, state);
  update(kind, state, (octets){block, length});
  OPENSSL_cleanse(block, sizeof block);
  return true;
}

bool hmac_init(hmac *self, const char *hash, octets key) {
  self->length = !strcmp(hash, "sha1")     ? SHA_DIGEST_LENGTH
                 : !strcmp(hash, "sha256") ? SHA256_DIGEST_LENGTH
                 : !strcmp(hash, "sha384") ? SHA384_DIGEST_LENGTH
                 : !strcmp(hash, "sha512") ? SHA512_DIGEST_LENGTH
                                           : 0;
  return self->length && absorb_key(self->length, &self->inner, key, 0x36) &&
         absorb_key(self->length, &self->outer, key, 0x5c);
}

void hmac_sign(const hmac *self, octets first, octets second, uint8_t digest[SHA512_DIGEST_LENGTH]) {
  hash_state state = self->inner;
  update(self->length, &state, first);
  update(self->length, &state, second);
  finish(self->length, &state, digest);
  state = self->outer;
  update(self->length, &state, (octets){digest, self->length});
  finish(self->length, &state, digest);
}
