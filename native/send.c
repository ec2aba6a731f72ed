// Sends one whole frame. This is for LLDP, a few times a minute, so a socket is opened for each.
#include "addon.h"

#include <linux/if_packet.h>
#include <linux/pkt_sched.h>
#include <sys/socket.h>
#include <unistd.h>

napi_value send_frame(napi_env env, napi_callback_info info) {
  call call = begin_call(env, info);
  struct sockaddr_ll address = {.sll_family = AF_PACKET, .sll_ifindex = int_argument(&call, 0)};
  size_t size = 0;
  const void *frame = bytes_argument(&call, 1, &size);
  if (call.failed) return NULL;

  int fd = socket(AF_PACKET, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
  if (fd == -1) return throw_errno(env, -1);
  // Intel's E810 sends LLDP only at this priority, 7. Older kernels refuse it without CAP_NET_ADMIN; other NICs send
  // the frame all the same.
  int priority = TC_PRIO_CONTROL;
  setsockopt(fd, SOL_SOCKET, SO_PRIORITY, &priority, sizeof priority);
  if (sendto(fd, frame, size, 0, (struct sockaddr *)&address, sizeof address) == -1) return throw_errno(env, fd);
  close(fd);
  return NULL;
}
