// For LD_PRELOAD: prints the socket priority with which each raw frame is sent.
#define _DEFAULT_SOURCE
#include <stdio.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

ssize_t sendto(int fd, const void *bytes, size_t size, int flags, const struct sockaddr *to, socklen_t to_size) {
  int domain = 0, priority = 0;
  socklen_t length = sizeof(int);
  getsockopt(fd, SOL_SOCKET, SO_DOMAIN, &domain, &length);
  getsockopt(fd, SOL_SOCKET, SO_PRIORITY, &priority, &length);
  if (domain == AF_PACKET) dprintf(STDERR_FILENO, "sent with priority %d\n", priority);
  return syscall(SYS_sendto, fd, bytes, size, flags, to, to_size);
}
