// Capabilities belong to a thread. These calls change the caller's, which the threads that it starts later inherit.
#include "addon.h"

#include <errno.h>
#include <linux/capability.h>
#include <pwd.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

napi_value find_user(napi_env env, napi_callback_info info) {
  call call = begin_call(env, info);
  char name[256], strings[16384], *end;
  text_argument(&call, 0, name, sizeof name);
  if (call.failed) return NULL;

  struct passwd entry, *found = NULL;
  unsigned long number = strtoul(name, &end, 10);
  errno = *end == '\0' && number <= UINT32_MAX ? getpwuid_r(number, &entry, strings, sizeof strings, &found)
                                               : getpwnam_r(name, &entry, strings, sizeof strings, &found);
  if (!found) return errno ? throw_errno(env, -1) : NULL;
  uint32_t ids[] = {found->pw_uid, found->pw_gid};
  return bytes_result(env, ids, sizeof ids);
}

napi_value bound_capabilities(napi_env env, napi_callback_info info) {
  call call = begin_call(env, info);
  uint64_t kept = (uint32_t)int_argument(&call, 0);
  if (call.failed) return NULL;

  // Without CAP_SETPCAP the bounding set stays. It matters only to a later program, which no_new_privs holds too.
  for (int capability = 0; capability < 64; capability++) {
    if (!(kept >> capability & 1) && prctl(PR_CAPBSET_DROP, capability, 0, 0, 0)) break;
  }
  if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) || prctl(PR_SET_KEEPCAPS, 1, 0, 0, 0)) return throw_errno(env, -1);
  return NULL;
}

napi_value keep_capabilities(napi_env env, napi_callback_info info) {
  call call = begin_call(env, info);
  uint32_t kept = int_argument(&call, 0);
  if (call.failed) return NULL;

  struct __user_cap_header_struct header = {.version = _LINUX_CAPABILITY_VERSION_3};
  struct __user_cap_data_struct before[2] = {0}, after[2] = {0};
  if (syscall(SYS_capget, &header, before)) return throw_errno(env, -1);
  after[0].effective = after[0].permitted = before[0].permitted & kept;
  if (syscall(SYS_capset, &header, after) || prctl(PR_SET_KEEPCAPS, 0, 0, 0, 0)) return throw_errno(env, -1);
  return NULL;
}
