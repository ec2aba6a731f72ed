// Lets a capture worker sleep on descriptors that Node's event loop cannot watch, and another thread wake it.
#include "addon.h"

#include <errno.h>
#include <poll.h>
#include <sys/eventfd.h>

#define MAX_DESCRIPTORS 8

napi_value open_waker(napi_env env, napi_callback_info info) {
  (void)info;
  int fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
  return fd == -1 ? throw_errno(env, -1) : int_result(env, fd);
}

napi_value wait_for_input(napi_env env, napi_callback_info info) {
  call call = begin_call(env, info);
  size_t size = 0;
  const int32_t *fds = bytes_argument(&call, 0, &size);
  int timeout = int_argument(&call, 1);
  if (call.failed) return NULL;

  struct pollfd watched[MAX_DESCRIPTORS];
  nfds_t count = size / sizeof *fds < MAX_DESCRIPTORS ? size / sizeof *fds : MAX_DESCRIPTORS;
  for (nfds_t i = 0; i < count; i++) watched[i] = (struct pollfd){.fd = fds[i], .events = POLLIN};
  if (poll(watched, count, timeout) == -1 && errno != EINTR) return throw_errno(env, -1);
  int ready = 0;
  for (nfds_t i = 0; i < count; i++) ready |= (watched[i].revents != 0) << i;
  return int_result(env, ready);
}
