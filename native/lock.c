// A lock that the kernel releases when the process ends, however it ends.
#include "addon.h"

#include <sys/file.h>

napi_value lock_file(napi_env env, napi_callback_info info) {
  call call = begin_call(env, info);
  int fd = int_argument(&call, 0);
  if (!call.failed && flock(fd, LOCK_EX | LOCK_NB)) return throw_errno(env, -1);
  return NULL;
}
