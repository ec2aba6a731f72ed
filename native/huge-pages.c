#include "addon.h"

#include <stdint.h>
#include <sys/mman.h>

#define HUGE_PAGE ((uintptr_t)2 << 20)

// Takes a Uint8Array, since Node-API has no call for shared memory. A kernel without huge pages refuses, harmlessly.
napi_value advise_huge_pages(napi_env env, napi_callback_info info) {
  call call = begin_call(env, info);
  size_t length = 0;
  void *bytes = NULL;
  if (napi_get_typedarray_info(env, call.values[0], NULL, &length, &bytes, NULL, NULL) != napi_ok) {
    napi_throw_type_error(env, NULL, "an argument has the wrong type or size");
    return NULL;
  }
  uintptr_t start = ((uintptr_t)bytes + HUGE_PAGE - 1) & -HUGE_PAGE, end = ((uintptr_t)bytes + length) & -HUGE_PAGE;
  if (start < end) madvise((void *)start, end - start, MADV_HUGEPAGE);
  return NULL;
}
