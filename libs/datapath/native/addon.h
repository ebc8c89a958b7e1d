// The addon moves octets between descriptors and buffers. It parses nothing that came from the network.
#pragma once
#define _GNU_SOURCE
#define NAPI_VERSION 8

#include <node_api.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/socket.h>

typedef struct {
  uint8_t *data;
  size_t length;
} octets;

// Each of these throws into JavaScript, and returns NULL or false.
napi_value throw_errno(napi_env env, int error, const char *step);
bool bad_argument(napi_env env, const char *expected);
bool get_arguments(napi_env env, napi_callback_info info, size_t count, napi_value *arguments);
bool get_uint(napi_env env, napi_value value, uint32_t max, uint32_t *result);
bool get_octets(napi_env env, napi_value value, octets *result);
bool get_address(napi_env env, napi_value value, octets *result);
bool get_socket_address(napi_env env, napi_value value, struct sockaddr_storage *result);

napi_value from_uint(napi_env env, uint32_t value);
int family_of(octets address);

// Takes over the descriptor. `family` is that of a socket, or AF_UNSPEC for a TUN device.
napi_value port_create(napi_env env, int fd, int family, napi_value on_readable);

napi_value port_read(napi_env env, napi_callback_info info);
napi_value port_write(napi_env env, napi_callback_info info);
napi_value port_close(napi_env env, napi_callback_info info);
napi_value open_tun(napi_env env, napi_callback_info info);
napi_value open_esp(napi_env env, napi_callback_info info);
napi_value bring_up(napi_env env, napi_callback_info info);
napi_value add_address(napi_env env, napi_callback_info info);
napi_value add_route(napi_env env, napi_callback_info info);
