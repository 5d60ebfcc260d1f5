/* Rings whose size is a power of two, with one slot always left empty. */

struct circ_buf { char *buf; int head, tail; };

#define CIRC_CNT(head, tail, size) (((head) - (tail)) & ((size) - 1))
#define CIRC_SPACE(head, tail, size) (((tail) - (head) - 1) & ((size) - 1))

// Each reads its head and its tail once, since the other side may be changing one of them.
#define CIRC_CNT_TO_END(head, tail, size) \
  ({ int __tail = (tail); min_t(int, CIRC_CNT(head, __tail, size), (size) - __tail); })
#define CIRC_SPACE_TO_END(head, tail, size) \
  ({ int __head = (head); min_t(int, CIRC_SPACE(__head, tail, size), (size) - __head); })
