// The system calls that Node lacks. They are thin on purpose: src/capture/addon.ts gives their types, and all
// parsing and every decision is made in TypeScript.
#pragma once
#define _GNU_SOURCE
#define NAPI_VERSION 8
#include <node_api.h>
#include <stdbool.h>
#include <stddef.h>

#define MAX_ARGUMENTS 5

typedef struct {
  napi_env env;
  napi_value values[MAX_ARGUMENTS];
  // Once an argument had the wrong type, a TypeError is pending and the function must return.
  bool failed;
} call;

call begin_call(napi_env env, napi_callback_info info);
int int_argument(call *call, int place);
void *bytes_argument(call *call, int place, size_t *length);
void *external_argument(call *call, int place);
// Fails if the text and its terminator need more than `size` octets.
void text_argument(call *call, int place, char *text, size_t size);

napi_value int_result(napi_env env, int64_t value);
napi_value bytes_result(napi_env env, const void *bytes, size_t length);
// Throws an Error that has `errno`, after closing `fd` unless that is -1. Returns NULL.
napi_value throw_errno(napi_env env, int fd);

napi_value open_ring(napi_env env, napi_callback_info info);
napi_value map_ring(napi_env env, napi_callback_info info);
napi_value make_promiscuous(napi_env env, napi_callback_info info);
napi_value set_socket_filter(napi_env env, napi_callback_info info);
napi_value join_fanout(napi_env env, napi_callback_info info);
napi_value steer_fanout(napi_env env, napi_callback_info info);
napi_value close_ring(napi_env env, napi_callback_info info);
napi_value close_socket(napi_env env, napi_callback_info info);
napi_value take_drops(napi_env env, napi_callback_info info);
napi_value clear_error(napi_env env, napi_callback_info info);
napi_value open_waker(napi_env env, napi_callback_info info);
napi_value wait_for_input(napi_env env, napi_callback_info info);
napi_value open_link_watch(napi_env env, napi_callback_info info);
napi_value query_link(napi_env env, napi_callback_info info);
napi_value query_link_at(napi_env env, napi_callback_info info);
napi_value send_frame(napi_env env, napi_callback_info info);
napi_value call_ethtool(napi_env env, napi_callback_info info);
napi_value lock_file(napi_env env, napi_callback_info info);
napi_value find_user(napi_env env, napi_callback_info info);
napi_value bound_capabilities(napi_env env, napi_callback_info info);
napi_value keep_capabilities(napi_env env, napi_callback_info info);
napi_value deny_sockets(napi_env env, napi_callback_info info);
napi_value advise_huge_pages(napi_env env, napi_callback_info info);
napi_value compile_filter(napi_env env, napi_callback_info info);
