// The state of an interface, by netlink and ethtool. Unlike /sys, both speak of the caller's own network namespace.
#include "addon.h"

#include <errno.h>
#include <linux/if.h>
#include <linux/rtnetlink.h>
#include <linux/sockios.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#define REPLY_SIZE 32768

static int open_netlink(int flags) { return socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC | flags, NETLINK_ROUTE); }

napi_value open_link_watch(napi_env env, napi_callback_info info) {
  (void)info;
  int fd = open_netlink(SOCK_NONBLOCK);
  struct sockaddr_nl address = {.nl_family = AF_NETLINK, .nl_groups = RTMGRP_LINK};
  if (fd == -1 || bind(fd, (struct sockaddr *)&address, sizeof address)) return throw_errno(env, fd);
  return int_result(env, fd);
}

static napi_value ask_kernel(napi_env env, const struct nlmsghdr *request) {
  int fd = open_netlink(0);
  if (fd == -1 || send(fd, request, request->nlmsg_len, 0) == -1) return throw_errno(env, fd);
  union {
    struct nlmsghdr header;
    char bytes[REPLY_SIZE];
  } reply;
  ssize_t length = TEMP_FAILURE_RETRY(recv(fd, &reply, sizeof reply, 0));
  if (length == -1) return throw_errno(env, fd);
  if (reply.header.nlmsg_type == NLMSG_ERROR) {
    errno = -((struct nlmsgerr *)NLMSG_DATA(&reply.header))->error;
    return throw_errno(env, fd);
  }
  close(fd);
  return bytes_result(env, &reply, length);
}

napi_value query_link(napi_env env, napi_callback_info info) {
  struct {
    struct nlmsghdr header;
    struct ifinfomsg link;
    struct rtattr attribute;
    char name[IFNAMSIZ];
  } request = {
      .header = {.nlmsg_len = sizeof request, .nlmsg_type = RTM_GETLINK, .nlmsg_flags = NLM_F_REQUEST},
      .attribute = {.rta_len = RTA_LENGTH(IFNAMSIZ), .rta_type = IFLA_IFNAME},
  };
  call call = begin_call(env, info);
  text_argument(&call, 0, request.name, sizeof request.name);
  return call.failed ? NULL : ask_kernel(env, &request.header);
}

napi_value query_link_at(napi_env env, napi_callback_info info) {
  // IFLA_TARGET_NETNSID, which the headers of kernels before 4.20 lack.
  enum { TARGET_NAMESPACE = 46 };
  struct {
    struct nlmsghdr header;
    struct ifinfomsg link;
    struct rtattr attribute;
    int32_t namespace;
  } request = {
      .header = {.nlmsg_len = sizeof request, .nlmsg_type = RTM_GETLINK, .nlmsg_flags = NLM_F_REQUEST},
      .attribute = {.rta_len = RTA_LENGTH(sizeof(int32_t)), .rta_type = TARGET_NAMESPACE},
  };
  call call = begin_call(env, info);
  request.link.ifi_index = int_argument(&call, 0);
  request.namespace = int_argument(&call, 1);
  if (request.namespace < 0) request.header.nlmsg_len = NLMSG_LENGTH(sizeof request.link);
  return call.failed ? NULL : ask_kernel(env, &request.header);
}

napi_value call_ethtool(napi_env env, napi_callback_info info) {
  call call = begin_call(env, info);
  struct ifreq request = {0};
  size_t size = 0;
  text_argument(&call, 0, request.ifr_name, sizeof request.ifr_name);
  request.ifr_data = bytes_argument(&call, 1, &size);
  if (call.failed) return NULL;

  int fd = open_netlink(0);
  if (fd == -1 || ioctl(fd, SIOCETHTOOL, &request) == -1) return throw_errno(env, fd);
  close(fd);
  return NULL;
}
