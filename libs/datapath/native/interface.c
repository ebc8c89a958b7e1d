// Configures a device over rtnetlink.
#include "addon.h"

#include <errno.h>
#include <netinet/in.h>
#include <string.h>
#include <unistd.h>

#include <linux/rtnetlink.h>

bool get_name(napi_env env, napi_value value, char name[IFNAMSIZ]) {
  return get_text(env, value, name, IFNAMSIZ) && (name[0] || bad_argument(env, "an interface name"));
}

static bool get_index(napi_env env, napi_value value, uint32_t *index) {
  char name[IFNAMSIZ];
  if (!get_name(env, value, name)) return false;
  *index = if_nametoindex(name);
  return *index != 0 || throw_errno(env, errno, "finding the interface");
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
  // The default of 500 is 10 ms of a thousand calls, and a burst of handshakes can hold the thread for longer.
  add_attribute(&message, IFLA_TXQLEN, &(uint32_t){2048}, sizeof(uint32_t));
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
