// Has libpcap compile a tcpdump expression for Ethernet. The library is loaded at run time: only --filter needs it.
#include "addon.h"

#include <dlfcn.h>
#include <linux/filter.h>

#define MAX_EXPRESSION 65536
#define LINK_TYPE_ETHERNET 1
#define SNAPSHOT_LENGTH 262144
#define NETMASK_UNKNOWN 0xffffffff

typedef struct {
  unsigned int length;
  struct sock_filter *instructions;
} program;

static void *load_libpcap(void) {
  const char *names[] = {"libpcap.so.1", "libpcap.so.0.8", "libpcap.so"};
  void *library = NULL;
  for (size_t i = 0; !library && i < sizeof names / sizeof *names; i++) library = dlopen(names[i], RTLD_NOW);
  return library;
}

napi_value compile_filter(napi_env env, napi_callback_info info) {
  call call = begin_call(env, info);
  char expression[MAX_EXPRESSION];
  text_argument(&call, 0, expression, sizeof expression);
  void *library = call.failed ? NULL : load_libpcap();
  if (!library) return NULL;

  void *(*open_dead)(int, int) = dlsym(library, "pcap_open_dead");
  int (*compile)(void *, program *, const char *, int, unsigned int) = dlsym(library, "pcap_compile");
  const char *(*last_error)(void *) = dlsym(library, "pcap_geterr");
  void (*free_program)(program *) = dlsym(library, "pcap_freecode");
  void (*close_handle)(void *) = dlsym(library, "pcap_close");
  if (!open_dead || !compile || !last_error || !free_program || !close_handle) return NULL;

  void *handle = open_dead(LINK_TYPE_ETHERNET, SNAPSHOT_LENGTH);
  if (!handle) return throw_errno(env, -1);
  napi_value result = NULL;
  program program;
  if (compile(handle, &program, expression, 1, NETMASK_UNKNOWN) == 0) {
    result = bytes_result(env, program.instructions, program.length * sizeof *program.instructions);
    free_program(&program);
  } else {
    napi_throw_error(env, NULL, last_error(handle));
  }
  close_handle(handle);
  return result;
}
