// A baseline: reads a capture file with libpcap, and does nothing with its frames but count them.
#include <pcap.h>
#include <stdio.h>

static unsigned long long frames;

static void count(u_char *user, const struct pcap_pkthdr *header, const u_char *frame) {
  frames++;
}

int main(int argc, char **argv) {
  char error[PCAP_ERRBUF_SIZE] = "usage: empty-loop FILE";
  pcap_t *file = argc == 2 ? pcap_open_offline(argv[1], error) : NULL;
  if (!file || pcap_loop(file, -1, count, NULL) < 0) {
    fprintf(stderr, "%s\n", file ? pcap_geterr(file) : error);
    return 1;
  }
  printf("%llu frames\n", frames);
  return 0;
}
