// Runs Node's own OpenSSL over batches of header ‖ IV ‖ text ‖ ICV, in place, with a context for each key.
#include "hmac.h"

#include <errno.h>
#include <netinet/in.h>
#include <openssl/err.h>
#include <openssl/evp.h>
#include <stdlib.h>
#include <string.h>

#define HEADER_LENGTH 8
#define SALT_LENGTH 4
#define NONCE_LENGTH 12
#define MAX_TAG_LENGTH 16
#define MAX_SLOTS (1 << 22)

typedef struct {
  EVP_CIPHER_CTX *context;
  bool seals, aead, esn;
  uint32_t iv_length, block_length, icv_length;
  uint8_t salt[SALT_LENGTH];
  hmac mac[]; // one, unless it is an AEAD
} cipher;

typedef struct {
  cipher *cipher;
  uint32_t next_free;
} slot;

// One for each thread. Slot 0 is never used, and stands for none.
typedef struct {
  slot *slots;
  uint32_t size, first_free;
} table;

typedef struct {
  uint32_t slot, at, length, sequence_high;
  int32_t result; // -1 for a failure; else 0 after sealing, and the sum of the plaintext after opening
} job;

static size_t size_of(bool aead) { return sizeof(cipher) + (aead ? 0 : sizeof(hmac)); }

static void destroy(cipher *self) {
  if (!self) return;
  EVP_CIPHER_CTX_free(self->context);
  OPENSSL_cleanse(self, size_of(self->aead));
  free(self);
}

static void destroy_table(napi_env env, void *data, void *hint) {
  (void)env, (void)hint;
  table *all = data;
  for (uint32_t i = 0; i < all->size; i++) destroy(all->slots[i].cipher);
  free(all->slots);
  free(all);
}

static table *get_table(napi_env env) {
  void *all = NULL;
  if (napi_get_instance_data(env, &all) == napi_ok && all) return all;
  all = calloc(1, sizeof(table));
  if (all && napi_set_instance_data(env, all, destroy_table, NULL) == napi_ok) return all;
  free(all);
  throw_errno(env, ENOMEM, "keeping ciphers");
  return NULL;
}

static cipher *get_cipher(napi_env env, const table *all, uint32_t index) {
  if (index < all->size && all->slots[index].cipher) return all->slots[index].cipher;
  bad_argument(env, "the slot of a cipher");
  return NULL;
}

static bool grow(table *all) {
  uint32_t size = all->size ? 2 * all->size : 64;
  slot *slots = size <= MAX_SLOTS ? realloc(all->slots, size * sizeof *slots) : NULL;
  if (!slots) return false;
  for (uint32_t i = all->size; i < size; i++) slots[i] = (slot){NULL, (i + 1) % size};
  *all = (table){slots, size, all->size ? all->size : 1};
  return true;
}

static bool set_keys(cipher *self, const EVP_CIPHER *kind, octets key, const char *hash, octets mac_key) {
  size_t key_length = EVP_CIPHER_key_length(kind);
  if (key.length != key_length + (self->aead ? SALT_LENGTH : 0)) return false;
  self->block_length = EVP_CIPHER_block_size(kind);
  self->iv_length = EVP_CIPHER_iv_length(kind) - (self->aead ? SALT_LENGTH : 0);
  if (self->aead) memcpy(self->salt, key.data + key_length, SALT_LENGTH);
  else if (!hmac_init(self->mac, hash, mac_key)) return false;
  return self->icv_length >= 8 && self->icv_length <= (self->aead ? MAX_TAG_LENGTH : self->mac->length) &&
         (self->context = EVP_CIPHER_CTX_new()) &&
         EVP_CipherInit_ex(self->context, kind, NULL, key.data, NULL, self->seals) &&
         (self->aead || EVP_CIPHER_CTX_set_padding(self->context, 0));
}

// createCipher(name, key, hash, macKey, icvLength, esn, seals): its slot, or 0 if it cannot be run here.
napi_value cipher_create(napi_env env, napi_callback_info info) {
  napi_value arguments[7];
  char name[32], hash[16];
  octets key, mac_key;
  cipher head = {0};
  table *all;
  if (!get_arguments(env, info, 7, arguments) || !get_text(env, arguments[0], name, sizeof name) ||
      !get_octets(env, arguments[1], &key) || !get_text(env, arguments[2], hash, sizeof hash) ||
      !get_octets(env, arguments[3], &mac_key) || !get_uint(env, arguments[4], 64, &head.icv_length) ||
      !get_flag(env, arguments[5], &head.esn) || !get_flag(env, arguments[6], &head.seals) ||
      !(all = get_table(env)))
    return NULL;
  const EVP_CIPHER *kind = EVP_get_cipherbyname(name);
  if (!kind || !(all->first_free || grow(all))) return from_uint(env, 0);
  head.aead = EVP_CIPHER_mode(kind) == EVP_CIPH_GCM_MODE || EVP_CIPHER_nid(kind) == NID_chacha20_poly1305;
  bool cbc = EVP_CIPHER_mode(kind) == EVP_CIPH_CBC_MODE && !(EVP_CIPHER_flags(kind) & EVP_CIPH_FLAG_AEAD_CIPHER);
  cipher *self = head.aead || cbc ? malloc(size_of(head.aead)) : NULL;
  if (self) *self = head;
  if (!self || !set_keys(self, kind, key, hash, mac_key)) {
    destroy(self);
    ERR_clear_error();
    return from_uint(env, 0);
  }
  uint32_t index = all->first_free;
  all->first_free = all->slots[index].next_free;
  all->slots[index].cipher = self;
  return from_uint(env, index);
}

// freeCipher(slot)
napi_value cipher_free(napi_env env, napi_callback_info info) {
  napi_value argument;
  uint32_t index;
  table *all;
  if (!get_arguments(env, info, 1, &argument) || !get_uint(env, argument, MAX_SLOTS, &index) ||
      !(all = get_table(env)) || !get_cipher(env, all, index))
    return NULL;
  destroy(all->slots[index].cipher);
  all->slots[index] = (slot){NULL, all->first_free};
  all->first_free = index;
  return NULL;
}

static bool transform(const cipher *self, octets text) {
  int written = 0;
  return EVP_CipherUpdate(self->context, text.data, &written, text.data, text.length) &&
         (size_t)written == text.length;
}

// RFC 4106 and RFC 7634. The high half of an extended sequence number stands between the SPI and the low half.
static bool run_aead(const cipher *self, uint8_t *header, octets text, octets high) {
  uint8_t nonce[NONCE_LENGTH], associated[HEADER_LENGTH + 4], *icv = text.data + text.length;
  memcpy(nonce, self->salt, SALT_LENGTH);
  memcpy(nonce + SALT_LENGTH, header + HEADER_LENGTH, NONCE_LENGTH - SALT_LENGTH);
  memcpy(associated, header, 4);
  memcpy(associated + 4, high.data, 4);
  memcpy(associated + 4 + high.length, header + 4, 4);
  int written;
  EVP_CIPHER_CTX *context = self->context;
  return EVP_CipherInit_ex(context, NULL, NULL, NULL, nonce, -1) &&
         EVP_CipherUpdate(context, NULL, &written, associated, HEADER_LENGTH + high.length) &&
         transform(self, text) &&
         (self->seals || EVP_CIPHER_CTX_ctrl(context, EVP_CTRL_AEAD_SET_TAG, self->icv_length, icv) > 0) &&
         EVP_CipherFinal_ex(context, icv, &written) > 0 &&
         (!self->seals || EVP_CIPHER_CTX_ctrl(context, EVP_CTRL_AEAD_GET_TAG, self->icv_length, icv) > 0);
}

static bool run_cbc(const cipher *self, octets text) {
  return EVP_CipherInit_ex(self->context, NULL, NULL, NULL, text.data - self->iv_length, -1) &&
         transform(self, text);
}

// RFC 4303 3.3.2.1: encrypt, then authenticate. The high half follows the ciphertext.
static bool run_with_mac(const cipher *self, uint8_t *header, octets text, octets high) {
  uint8_t digest[SHA512_DIGEST_LENGTH], *icv = text.data + text.length;
  if (self->seals && !run_cbc(self, text)) return false;
  hmac_sign(self->mac, (octets){header, icv - header}, high, digest);
  if (!self->seals) return CRYPTO_memcmp(digest, icv, self->icv_length) == 0 && run_cbc(self, text);
  memcpy(icv, digest, self->icv_length);
  return true;
}

static int32_t run(const cipher *self, uint8_t *header, job row) {
  uint32_t before = HEADER_LENGTH + self->iv_length, high = htonl(row.sequence_high);
  if (row.length < before + self->icv_length) return -1;
  octets text = {header + before, row.length - before - self->icv_length};
  if (text.length % self->block_length != 0) return -1;
  if ((self->aead ? run_aead : run_with_mac)(self, header, text, (octets){(uint8_t *)&high, self->esn ? 4 : 0}))
    return self->seals ? 0 : ones_sum(text.data, text.length);
  ERR_clear_error();
  return -1;
}

// crypt(arena, jobs, count). A job with slot 0 is left alone.
napi_value cipher_run(napi_env env, napi_callback_info info) {
  napi_value arguments[3];
  batch work;
  table *all;
  if (!get_arguments(env, info, 3, arguments) || !get_batch(env, arguments, sizeof(job), MAX_ROWS, &work) ||
      !(all = get_table(env)))
    return NULL;
  for (uint32_t i = 0; i < work.count; i++) {
    job row = ((job *)work.rows)[i];
    if (row.slot == 0) continue;
    const cipher *self = get_cipher(env, all, row.slot);
    uint8_t *header = self ? get_span(env, work.arena, row.at, row.length) : NULL;
    if (!header) return NULL;
    ((job *)work.rows)[i].result = run(self, header, row);
  }
  return NULL;
}
