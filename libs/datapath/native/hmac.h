// HMAC (RFC 2104) from saved hash states. OpenSSL's own allocates twice for each message.
#pragma once
#include "addon.h"

#define OPENSSL_SUPPRESS_DEPRECATED
#include <openssl/sha.h>

typedef union {
  SHA_CTX sha1;
  SHA256_CTX sha256;
  SHA512_CTX sha512;
} hash_state;

typedef struct {
  size_t length; // of the digest, which also tells the hashes apart
  hash_state inner, outer;
} hmac;

// False for another hash than sha1, sha256, sha384 or sha512, and for a key longer than its block.
bool hmac_init(hmac *self, const char *hash, octets key);
void hmac_sign(const hmac *self, octets first, octets second, uint8_t digest[SHA512_DIGEST_LENGTH]);
