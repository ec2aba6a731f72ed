#include "addon.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

call begin_call(napi_env env, napi_callback_info info) {
  call call = {.env = env};
  size_t count = MAX_ARGUMENTS;
  call.failed = napi_get_cb_info(env, info, &count, call.values, NULL, NULL) != napi_ok;
  return call;
}

static void require(call *call, bool is_right) {
  if (is_right || call->failed) return;
  call->failed = true;
  napi_throw_type_error(call->env, NULL, "an argument has the wrong type or size");
}

int int_argument(call *call, int place) {
  int32_t value = 0;
  require(call, napi_get_value_int32(call->env, call->values[place], &value) == napi_ok);
  return value;
}

void *bytes_argument(call *call, int place, size_t *length) {
  void *bytes = NULL;
  require(call, napi_get_arraybuffer_info(call->env, call->values[place], &bytes, length) == napi_ok);
  return bytes;
}

void *external_argument(call *call, int place) {
  void *pointer = NULL;
  require(call, napi_get_value_external(call->env, call->values[place], &pointer) == napi_ok);
  return pointer;
}

void text_argument(call *call, int place, char *text, size_t size) {
  size_t length = 0;
  require(call, napi_get_value_string_utf8(call->env, call->values[place], NULL, 0, &length) == napi_ok && length < size);
  if (!call->failed) napi_get_value_string_utf8(call->env, call->values[place], text, size, NULL);
}

napi_value int_result(napi_env env, int64_t value) {
  napi_value result = NULL;
  napi_create_int64(env, value, &result);
  return result;
}

napi_value bytes_result(napi_env env, const void *bytes, size_t length) {
  napi_value result = NULL;
  void *copy;
  if (napi_create_arraybuffer(env, length, &copy, &result) == napi_ok) memcpy(copy, bytes, length);
  return result;
}

napi_value throw_errno(napi_env env, int fd) {
  int number = errno;
  if (fd != -1) close(fd);
  napi_value message = NULL, error = NULL;
  napi_create_string_utf8(env, strerror(number), NAPI_AUTO_LENGTH, &message);
  napi_create_error(env, NULL, message, &error);
  napi_set_named_property(env, error, "errno", int_result(env, -number));
  napi_throw(env, error);
  return NULL;
}

NAPI_MODULE_INIT() {
#define EXPORT(name, function) {name, NULL, function, NULL, NULL, NULL, napi_enumerable, NULL}
  const napi_property_descriptor functions[] = {
      EXPORT("openRing", open_ring),
      EXPORT("mapRing", map_ring),
      EXPORT("makePromiscuous", make_promiscuous),
      EXPORT("setSocketFilter", set_socket_filter),
      EXPORT("joinFanout", join_fanout),
      EXPORT("steerFanout", steer_fanout),
      EXPORT("closeRing", close_ring),
      EXPORT("closeSocket", close_socket),
      EXPORT("takeDrops", take_drops),
      EXPORT("clearError", clear_error),
      EXPORT("openWaker", open_waker),
      EXPORT("waitForInput", wait_for_input),
      EXPORT("openLinkWatch", open_link_watch),
      EXPORT("queryLink", query_link),
      EXPORT("queryLinkAt", query_link_at),
      EXPORT("sendFrame", send_frame),
      EXPORT("ethtool", call_ethtool),
      EXPORT("denySockets", deny_sockets),
      EXPORT("lockFile", lock_file),
      EXPORT("findUser", find_user),
      EXPORT("boundCapabilities", bound_capabilities),
      EXPORT("keepCapabilities", keep_capabilities),
      EXPORT("adviseHugePages", advise_huge_pages),
      EXPORT("compileFilter", compile_filter),
  };
  napi_define_properties(env, exports, sizeof functions / sizeof *functions, functions);
  return exports;
}
