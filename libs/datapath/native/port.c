// A port is a non-blocking descriptor that is read and written in batches, and that libuv watches.
#include "addon.h"

#include <errno.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <uv.h>

// An IPv6 header and the longest payload.
#define MAX_PACKET (40 + 65535)

// What precedes each packet in a batch that is read. src/addon.ts knows this layout.
typedef struct {
  uint8_t length[4];  // big-endian
  uint8_t source[16]; // of a socket's packet; an IPv4 address takes the first four
} record;

typedef struct {
  uv_poll_t poll;
  int fd; // -1 once closed
  int family;
  int owners; // libuv and the JavaScript handle, which let go in either order
  napi_env env;
  napi_ref on_readable;
} port;

static const napi_type_tag PORT_TAG = {0x776c616e636f7265, 0x6461746170617468};

static void release(port *self) {
  if (--self->owners == 0) free(self);
}

static void on_poll_closed(uv_handle_t *handle) { release(handle->data); }

static void on_collected(napi_env env, void *data, void *hint) {
  (void)env, (void)hint;
  release(data);
}

static void shut(void *data) {
  port *self = data;
  uv_close((uv_handle_t *)&self->poll, on_poll_closed);
  close(self->fd);
  self->fd = -1;
  napi_delete_reference(self->env, self->on_readable);
}

// After an error libuv watches no more. The callback's read then reports it.
static void on_poll(uv_poll_t *poll, int status, int events) {
  (void)status, (void)events;
  port *self = poll->data;
  napi_env env = self->env;
  napi_handle_scope scope;
  napi_value callback, receiver, error;
  if (napi_open_handle_scope(env, &scope) != napi_ok) return;
  if (napi_get_reference_value(env, self->on_readable, &callback) == napi_ok &&
      napi_get_global(env, &receiver) == napi_ok &&
      napi_make_callback(env, NULL, receiver, callback, 0, NULL, NULL) == napi_pending_exception &&
      napi_get_and_clear_last_exception(env, &error) == napi_ok)
    napi_fatal_exception(env, error);
  napi_close_handle_scope(env, scope);
}

napi_value port_create(napi_env env, int fd, int family, napi_value on_readable) {
  uv_loop_t *loop;
  napi_valuetype type;
  if (napi_get_uv_event_loop(env, &loop) != napi_ok || napi_typeof(env, on_readable, &type) != napi_ok ||
      type != napi_function) {
    close(fd);
    bad_argument(env, "a callback");
    return NULL;
  }
  port *self = malloc(sizeof *self);
  if (self) *self = (port){.fd = fd, .family = family, .owners = 1, .env = env};
  int error = self ? -uv_poll_init(loop, &self->poll, fd) : ENOMEM;
  if (error) {
    close(fd);
    free(self);
    return throw_errno(env, error, "watching the descriptor");
  }
  self->poll.data = self;

  napi_value handle;
  if (napi_create_external(env, self, on_collected, NULL, &handle) == napi_ok) self->owners++;
  if (self->owners != 2 || napi_type_tag_object(env, handle, &PORT_TAG) != napi_ok ||
      napi_create_reference(env, on_readable, 1, &self->on_readable) != napi_ok ||
      uv_poll_start(&self->poll, UV_READABLE, on_poll) != 0 ||
      napi_add_env_cleanup_hook(env, shut, self) != napi_ok) {
    shut(self);
    return throw_errno(env, ENOMEM, "watching the descriptor");
  }
  return handle;
}

static bool get_port(napi_env env, napi_value value, port **result) {
  napi_valuetype type;
  bool tagged = false;
  void *data;
  if (napi_typeof(env, value, &type) != napi_ok || type != napi_external ||
      napi_check_object_type_tag(env, value, &PORT_TAG, &tagged) != napi_ok || !tagged ||
      napi_get_value_external(env, value, &data) != napi_ok)
    return bad_argument(env, "a port");
  *result = data;
  return (*result)->fd >= 0 || bad_argument(env, "a port that is open");
}

static ssize_t receive(const port *self, record *into) {
  if (self->family == AF_UNSPEC) return read(self->fd, into + 1, MAX_PACKET);
  union {
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
  } from = {0};
  socklen_t size = sizeof from;
  ssize_t length = recvfrom(self->fd, into + 1, MAX_PACKET, 0, (struct sockaddr *)&from, &size);
  if (self->family == AF_INET) memcpy(into->source, &from.v4.sin_addr, 4);
  else memcpy(into->source, &from.v6.sin6_addr, 16);
  return length;
}

// read(port, arena, maxPackets): fills the arena with records and their packets, and returns the octets used.
napi_value port_read(napi_env env, napi_callback_info info) {
  napi_value arguments[3];
  port *self;
  octets arena;
  uint32_t max_packets;
  if (!get_arguments(env, info, 3, arguments) || !get_port(env, arguments[0], &self) ||
      !get_octets(env, arguments[1], &arena) || !get_uint(env, arguments[2], 1024, &max_packets))
    return NULL;
  size_t used = 0;
  for (uint32_t i = 0; i < max_packets && arena.length - used >= sizeof(record) + MAX_PACKET; i++) {
    record *next = (record *)(arena.data + used);
    ssize_t length = receive(self, next);
    if (length < 0 && used == 0 && errno != EAGAIN && errno != EINTR) return throw_errno(env, errno, "reading");
    if (length < 0 || length > MAX_PACKET) break;
    uint32_t big_endian = htonl(length);
    memcpy(next->length, &big_endian, sizeof big_endian);
    used += sizeof(record) + length;
  }
  return from_uint(env, used);
}

// write(port, packets, destination): returns how many the kernel took. Only a socket has a destination.
napi_value port_write(napi_env env, napi_callback_info info) {
  napi_value arguments[3];
  port *self;
  uint32_t count, written = 0;
  struct sockaddr_storage to;
  if (!get_arguments(env, info, 3, arguments) || !get_port(env, arguments[0], &self) ||
      (napi_get_array_length(env, arguments[1], &count) != napi_ok && !bad_argument(env, "an array")) ||
      (self->family != AF_UNSPEC && !get_socket_address(env, arguments[2], &to)))
    return NULL;
  for (uint32_t i = 0; i < count; i++) {
    napi_value element;
    octets packet;
    if (napi_get_element(env, arguments[1], i, &element) != napi_ok || !get_octets(env, element, &packet))
      return NULL;
    ssize_t result = self->family == AF_UNSPEC
                         ? write(self->fd, packet.data, packet.length)
                         : sendto(self->fd, packet.data, packet.length, 0, (struct sockaddr *)&to, sizeof to);
    if (result >= 0) written++;
  }
  return from_uint(env, written);
}

// close(port)
napi_value port_close(napi_env env, napi_callback_info info) {
  napi_value handle;
  port *self;
  if (!get_arguments(env, info, 1, &handle) || !get_port(env, handle, &self)) return NULL;
  napi_remove_env_cleanup_hook(env, shut, self);
  shut(self);
  return NULL;
}
