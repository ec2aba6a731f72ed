// An AF_PACKET socket with a TPACKET_V3 receive ring, whose memory JavaScript reads in place.
#include "addon.h"

#include <arpa/inet.h>
#include <linux/filter.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

// Keep in step with RingOption in src/capture/addon.ts.
enum { WITHOUT_LINK_HEADER = 1, INCOMING_ONLY = 2, MUTED = 4 };

typedef struct {
  int fd;
  void *memory;
  size_t size;
} ring;

static void unmap(ring *ring) {
  munmap(ring->memory, ring->size);
  close(ring->fd);
  ring->fd = -1;
}

// The socket stays open when its thread ends, so that the kernel goes on filling the ring for the next.
static void finalize(napi_env env, void *pointer, void *hint) {
  (void)env, (void)hint;
  ring *ring = pointer;
  if (ring->fd != -1) munmap(ring->memory, ring->size);
  free(ring);
}

static int set_option(int fd, int name, int value) { return setsockopt(fd, SOL_PACKET, name, &value, sizeof value); }

static napi_value describe(napi_env env, ring *ring) {
  napi_value result = NULL, handle = NULL, memory = NULL;
  if (napi_create_external(env, ring, finalize, NULL, &handle) != napi_ok) {
    finalize(env, ring, NULL);
    return NULL;
  }
  napi_create_external_arraybuffer(env, ring->memory, ring->size, NULL, NULL, &memory);
  // The memory keeps the handle alive, and so the mapping.
  napi_set_named_property(env, memory, "handle", handle);
  napi_create_object(env, &result);
  napi_set_named_property(env, result, "fd", int_result(env, ring->fd));
  napi_set_named_property(env, result, "handle", handle);
  napi_set_named_property(env, result, "memory", memory);
  return result;
}

// Closes `fd` if it fails.
static napi_value map(napi_env env, int fd, size_t size) {
  ring *ring = malloc(sizeof *ring);
  if (!ring) return throw_errno(env, fd);
  ring->fd = fd;
  ring->size = size;
  ring->memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
  if (ring->memory != MAP_FAILED) return describe(env, ring);
  throw_errno(env, fd);
  free(ring);
  return NULL;
}

static int mute(int fd) {
  struct sock_filter refuse = BPF_STMT(BPF_RET | BPF_K, 0);
  struct sock_fprog program = {.len = 1, .filter = &refuse};
  return setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &program, sizeof program);
}

// Promiscuous mode by membership ends with the socket, however the process ends.
static int add_membership(int fd, int index) {
  struct packet_mreq promiscuous = {.mr_ifindex = index, .mr_type = PACKET_MR_PROMISC};
  return setsockopt(fd, SOL_PACKET, PACKET_ADD_MEMBERSHIP, &promiscuous, sizeof promiscuous);
}

napi_value open_ring(napi_env env, napi_callback_info info) {
  call call = begin_call(env, info);
  int index = int_argument(&call, 0), options = int_argument(&call, 1);
  struct tpacket_req3 request = {
      .tp_block_size = int_argument(&call, 2),
      .tp_block_nr = int_argument(&call, 3),
      .tp_retire_blk_tov = int_argument(&call, 4),
  };
  if (call.failed) return NULL;
  request.tp_frame_size = request.tp_block_size;
  request.tp_frame_nr = request.tp_block_nr;

  // With protocol 0 nothing arrives until the bind, so no frame of another interface gets in.
  int fd = socket(AF_PACKET, (options & WITHOUT_LINK_HEADER ? SOCK_DGRAM : SOCK_RAW) | SOCK_CLOEXEC, 0);
  if (fd == -1) return throw_errno(env, -1);
  // Kernels before 4.20 lack this option; the reader skips outgoing frames as well.
  if (options & INCOMING_ONLY) set_option(fd, PACKET_IGNORE_OUTGOING, 1);
  struct sockaddr_ll address = {.sll_family = AF_PACKET, .sll_protocol = htons(ETH_P_ALL), .sll_ifindex = index};
  if ((options & MUTED && mute(fd)) || set_option(fd, PACKET_VERSION, TPACKET_V3) ||
      setsockopt(fd, SOL_PACKET, PACKET_RX_RING, &request, sizeof request) ||
      (index != 0 && add_membership(fd, index)) || bind(fd, (struct sockaddr *)&address, sizeof address)) {
    return throw_errno(env, fd);
  }
  return map(env, fd, (size_t)request.tp_block_size * request.tp_block_nr);
}

napi_value map_ring(napi_env env, napi_callback_info info) {
  call call = begin_call(env, info);
  int fd = int_argument(&call, 0), size = int_argument(&call, 1);
  return call.failed ? NULL : map(env, fd, size);
}

napi_value make_promiscuous(napi_env env, napi_callback_info info) {
  call call = begin_call(env, info);
  int fd = int_argument(&call, 0), index = int_argument(&call, 1);
  return call.failed || !add_membership(fd, index) ? NULL : throw_errno(env, -1);
}

napi_value set_socket_filter(napi_env env, napi_callback_info info) {
  call call = begin_call(env, info);
  int fd = int_argument(&call, 0);
  size_t size = 0;
  struct sock_fprog program = {.filter = bytes_argument(&call, 1, &size)};
  program.len = size / sizeof *program.filter;
  int option = size == 0 ? SO_DETACH_FILTER : SO_ATTACH_FILTER;
  if (call.failed || !setsockopt(fd, SOL_SOCKET, option, &program, sizeof program)) return NULL;
  return throw_errno(env, -1);
}

napi_value join_fanout(napi_env env, napi_callback_info info) {
  call call = begin_call(env, info);
  int fd = int_argument(&call, 0), group = int_argument(&call, 1) & 0xffff;
  return call.failed || !set_option(fd, PACKET_FANOUT, group | PACKET_FANOUT_CBPF << 16) ? NULL : throw_errno(env, -1);
}

napi_value steer_fanout(napi_env env, napi_callback_info info) {
  call call = begin_call(env, info);
  int fd = int_argument(&call, 0);
  size_t size = 0;
  struct sock_fprog program = {.filter = bytes_argument(&call, 1, &size)};
  program.len = size / sizeof *program.filter;
  if (call.failed || !setsockopt(fd, SOL_PACKET, PACKET_FANOUT_DATA, &program, sizeof program)) return NULL;
  return throw_errno(env, -1);
}

napi_value close_ring(napi_env env, napi_callback_info info) {
  call call = begin_call(env, info);
  ring *ring = external_argument(&call, 0);
  size_t size = 0;
  const void *memory = bytes_argument(&call, 1, &size);
  if (call.failed || ring->fd == -1) return NULL;

  // Detached first, so that a stale view reads nothing rather than unmapped memory.
  if (memory != ring->memory) napi_throw_type_error(env, NULL, "the memory is not that of the ring");
  else if (napi_detach_arraybuffer(env, call.values[1]) == napi_ok) unmap(ring);
  return NULL;
}

napi_value close_socket(napi_env env, napi_callback_info info) {
  call call = begin_call(env, info);
  int fd = int_argument(&call, 0);
  return call.failed || !close(fd) ? NULL : throw_errno(env, -1);
}

napi_value take_drops(napi_env env, napi_callback_info info) {
  call call = begin_call(env, info);
  int fd = int_argument(&call, 0);
  if (call.failed) return NULL;
  struct tpacket_stats_v3 statistics;
  socklen_t size = sizeof statistics;
  if (getsockopt(fd, SOL_PACKET, PACKET_STATISTICS, &statistics, &size)) return throw_errno(env, -1);
  return int_result(env, statistics.tp_drops);
}

napi_value clear_error(napi_env env, napi_callback_info info) {
  call call = begin_call(env, info);
  int fd = int_argument(&call, 0), error;
  socklen_t size = sizeof error;
  if (!call.failed && getsockopt(fd, SOL_SOCKET, SO_ERROR, &error, &size)) return throw_errno(env, -1);
  return NULL;
}
