// The module's entry, and the checks that every argument passes.
#include "addon.h"

#include <netinet/in.h>
#include <stdio.h>
#include <string.h>
#include <uv.h>

napi_value throw_errno(napi_env env, int error, const char *step) {
  char code[32], message[160];
  snprintf(message, sizeof message, "%s: %s", step, strerror(error));
  napi_throw_error(env, uv_err_name_r(-error, code, sizeof code), message);
  return NULL;
}

bool bad_argument(napi_env env, const char *expected) {
  char message[160];
  snprintf(message, sizeof message, "expected %s", expected);
  napi_throw_type_error(env, NULL, message);
  return false;
}

// Missing arguments become undefined.
bool get_arguments(napi_env env, napi_callback_info info, size_t count, napi_value *arguments) {
  return napi_get_cb_info(env, info, &count, arguments, NULL, NULL) == napi_ok || bad_argument(env, "a call");
}

bool get_uint(napi_env env, napi_value value, uint32_t max, uint32_t *result) {
  double number;
  if (napi_get_value_double(env, value, &number) != napi_ok || !(number >= 0 && number <= max))
    return bad_argument(env, "a number within range");
  *result = (uint32_t)number;
  return true;
}

bool get_octets(napi_env env, napi_value value, octets *result) {
  napi_typedarray_type type;
  void *data;
  if (napi_get_typedarray_info(env, value, &type, &result->length, &data, NULL, NULL) != napi_ok ||
      type != napi_uint8_array)
    return bad_argument(env, "a Buffer");
  result->data = data;
  return true;
}

bool get_address(napi_env env, napi_value value, octets *result) {
  if (!get_octets(env, value, result)) return false;
  return result->length == 4 || result->length == 16 || bad_argument(env, "an address of 4 or 16 octets");
}

bool get_socket_address(napi_env env, napi_value value, struct sockaddr_storage *result) {
  octets address;
  if (!get_address(env, value, &address)) return false;
  memset(result, 0, sizeof *result);
  result->ss_family = family_of(address);
  if (result->ss_family == AF_INET) memcpy(&((struct sockaddr_in *)result)->sin_addr, address.data, 4);
  else memcpy(&((struct sockaddr_in6 *)result)->sin6_addr, address.data, 16);
  return true;
}

napi_value from_uint(napi_env env, uint32_t value) {
  napi_value result = NULL;
  napi_create_uint32(env, value, &result);
  return result;
}

int family_of(octets address) { return address.length == 4 ? AF_INET : AF_INET6; }

NAPI_MODULE_INIT() {
  static const napi_property_descriptor functions[] = {
      {.utf8name = "openTun", .method = open_tun},       {.utf8name = "openEsp", .method = open_esp},
      {.utf8name = "bringUp", .method = bring_up},       {.utf8name = "addAddress", .method = add_address},
      {.utf8name = "addRoute", .method = add_route},     {.utf8name = "read", .method = port_read},
      {.utf8name = "write", .method = port_write},       {.utf8name = "close", .method = port_close},
  };
  napi_define_properties(env, exports, sizeof functions / sizeof *functions, functions);
  return exports;
}
