// Opens TUN devices and ESP sockets, and configures a device over rtnetlink.
#include "addon.h"

#include <errno.h>
#include <fcntl.h>
#include <net/if.h>
#include <netinet/in.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <linux/if_tun.h>
#include <linux/rtnetlink.h>

static napi_value close_and_throw(napi_env env, int fd, const char *step) {
  int error = errno;
  close(fd);
  return throw_errno(env, error, step);
}

static bool get_name(napi_env env, napi_value value, char name[IFNAMSIZ]) {
  size_t length;
  if (napi_get_value_string_utf8(env, value, NULL, 0, &length) != napi_ok || length == 0 ||
      length >= IFNAMSIZ || napi_get_value_string_utf8(env, value, name, IFNAMSIZ, NULL) != napi_ok)
    return bad_argument(env, "an interface name of 1 to 15 octets");
  return true;
}

static bool get_index(napi_env env, napi_value value, uint32_t *index) {
  char name[IFNAMSIZ];
  if (!get_name(env, value, name)) return false;
  *index = if_nametoindex(name);
  return *index != 0 || throw_errno(env, errno, "finding the interface");
}

// openTun(name, onReadable). The device is always a new one, so it goes when the descriptor does.
napi_value open_tun(napi_env env, napi_callback_info info) {
  napi_value arguments[2];
  struct ifreq request = {.ifr_flags = (short)(IFF_TUN | IFF_NO_PI | IFF_TUN_EXCL)};
  if (!get_arguments(env, info, 2, arguments) || !get_name(env, arguments[0], request.ifr_name)) return NULL;
  int fd = open("/dev/net/tun", O_RDWR | O_NONBLOCK | O_CLOEXEC);
  if (fd < 0) return throw_errno(env, errno, "opening /dev/net/tun");
  if (ioctl(fd, TUNSETIFF, &request) < 0) return close_and_throw(env, fd, "creating the device");
  return port_create(env, fd, AF_UNSPEC, arguments[1]);
}

// openEsp(address, bufferSize, onReadable): a raw socket for IP protocol 50.
napi_value open_esp(napi_env env, napi_callback_info info) {
  napi_value arguments[3];
  struct sockaddr_storage local;
  uint32_t size;
  if (!get_arguments(env, info, 3, arguments) || !get_socket_address(env, arguments[0], &local) ||
      !get_uint(env, arguments[1], INT32_MAX, &size))
    return NULL;
  int fd = socket(local.ss_family, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, IPPROTO_ESP);
  if (fd < 0) return throw_errno(env, errno, "opening a raw socket");
  if (setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &size, sizeof size) < 0 ||
      setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &size, sizeof size) < 0 ||
      bind(fd, (struct sockaddr *)&local, sizeof local) < 0)
    return close_and_throw(env, fd, "binding a raw socket");
  return port_create(env, fd, local.ss_family, arguments[2]);
}

// Room for the longest request below: a route with two attributes.
typedef struct {
  struct nlmsghdr header;
  uint8_t body[sizeof(struct ifinfomsg) + 2 * RTA_SPACE(16)];
} request;

static void append(request *message, const void *data, size_t length) {
  memcpy(message->body + (message->header.nlmsg_len - NLMSG_HDRLEN), data, length);
  message->header.nlmsg_len += NLMSG_ALIGN(length);
}

static request begin(uint16_t type, uint16_t flags, const void *fixed, size_t length) {
  request message = {
      .header = {.nlmsg_len = NLMSG_HDRLEN, .nlmsg_type = type, .nlmsg_flags = NLM_F_REQUEST | NLM_F_ACK | flags}};
  append(&message, fixed, length);
  return message;
}

static void add_attribute(request *message, uint16_t type, const void *data, size_t length) {
  append(message, &(struct rtattr){.rta_len = RTA_LENGTH(length), .rta_type = type}, sizeof(struct rtattr));
  append(message, data, length);
}

// Returns 0 or an errno. The kernel has answered by the time that send returns.
static int exchange(const request *message) {
  struct {
    struct nlmsghdr header;
    struct nlmsgerr result;
  } answer = {.result.error = -EPROTO};
  int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE);
  if (fd < 0) return errno;
  bool answered =
      send(fd, message, message->header.nlmsg_len, 0) >= 0 && recv(fd, &answer, sizeof answer, MSG_DONTWAIT) >= 0;
  int error = answered ? -answer.result.error : errno;
  close(fd);
  return error;
}

static napi_value submit(napi_env env, const request *message, const char *step) {
  int error = exchange(message);
  return error ? throw_errno(env, error, step) : NULL;
}

// With a link-local address the kernel solicits routers, and each try would be counted as a drop.
// A kernel without IPv6 refuses this, and has no need of it.
static void forgo_link_local(uint32_t index) {
  struct {
    struct rtattr family, attribute;
    uint8_t mode[RTA_ALIGNTO];
  } nested = {{sizeof nested, AF_INET6}, {RTA_LENGTH(1), IFLA_INET6_ADDR_GEN_MODE}, {IN6_ADDR_GEN_MODE_NONE}};
  request message = begin(RTM_NEWLINK, 0, &(struct ifinfomsg){.ifi_index = index}, sizeof(struct ifinfomsg));
  add_attribute(&message, IFLA_AF_SPEC, &nested, sizeof nested);
  exchange(&message);
}

// bringUp(name, mtu)
napi_value bring_up(napi_env env, napi_callback_info info) {
  napi_value arguments[2];
  uint32_t index, mtu;
  if (!get_arguments(env, info, 2, arguments) || !get_index(env, arguments[0], &index) ||
      !get_uint(env, arguments[1], 65535, &mtu))
    return NULL;
  forgo_link_local(index);
  struct ifinfomsg link = {.ifi_index = index, .ifi_flags = IFF_UP, .ifi_change = IFF_UP};
  request message = begin(RTM_NEWLINK, 0, &link, sizeof link);
  add_attribute(&message, IFLA_MTU, &mtu, sizeof mtu);
  return submit(env, &message, "bringing the device up");
}

// addAddress(name, address): a single address, which brings no route with it.
napi_value add_address(napi_env env, napi_callback_info info) {
  napi_value arguments[2];
  uint32_t index;
  octets address;
  if (!get_arguments(env, info, 2, arguments) || !get_index(env, arguments[0], &index) ||
      !get_address(env, arguments[1], &address))
    return NULL;
  struct ifaddrmsg fixed = {.ifa_family = family_of(address),
                            .ifa_prefixlen = address.length * 8,
                            .ifa_flags = IFA_F_NODAD,
                            .ifa_index = index};
  request message = begin(RTM_NEWADDR, NLM_F_CREATE | NLM_F_REPLACE, &fixed, sizeof fixed);
  add_attribute(&message, IFA_LOCAL, address.data, address.length);
  return submit(env, &message, "adding an address");
}

// addRoute(name, address, prefixLength). It never replaces a route, since none would come back at exit.
napi_value add_route(napi_env env, napi_callback_info info) {
  napi_value arguments[3];
  uint32_t index, length;
  octets address;
  if (!get_arguments(env, info, 3, arguments) || !get_index(env, arguments[0], &index) ||
      !get_address(env, arguments[1], &address) || !get_uint(env, arguments[2], address.length * 8, &length))
    return NULL;
  struct rtmsg route = {.rtm_family = family_of(address),
                        .rtm_dst_len = length,
                        .rtm_table = RT_TABLE_MAIN,
                        .rtm_protocol = RTPROT_STATIC,
                        .rtm_scope = RT_SCOPE_LINK,
                        .rtm_type = RTN_UNICAST};
  request message = begin(RTM_NEWROUTE, NLM_F_CREATE | NLM_F_EXCL, &route, sizeof route);
  add_attribute(&message, RTA_DST, address.data, address.length);
  add_attribute(&message, RTA_OIF, &index, sizeof index);
  return submit(env, &message, "adding a route");
}
