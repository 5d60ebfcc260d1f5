/* Singly linked lists that any number of threads may add to, and empty, without a lock. */
#ifdef __LINUX_6_12

struct llist_node { struct llist_node *next; };
struct llist_head { struct llist_node *first; };
#define LLIST_HEAD_INIT(name) { NULL }
#define LLIST_HEAD(name) struct llist_head name = LLIST_HEAD_INIT(name)
void init_llist_head(struct llist_head *head) { head->first = NULL; }
bool llist_empty(const struct llist_head *head) { return !READ_ONCE(head->first); }
struct llist_node *llist_next(struct llist_node *node) { return node->next; }

// Gives whether the list was empty.
bool llist_add_batch(struct llist_node *first, struct llist_node *last, struct llist_head *head) {
  for (;;) {
    struct llist_node *old = last->next = READ_ONCE(head->first);
    if (cmpxchg(&head->first, old, first) == old) return !old;
  }
}

bool llist_add(struct llist_node *node, struct llist_head *head) {
  return llist_add_batch(node, node, head);
}

struct llist_node *llist_del_all(struct llist_head *head) { return xchg(&head->first, NULL); }

// As in the kernel, this is safe only while no other thread deletes.
struct llist_node *llist_del_first(struct llist_head *head) {
  for (;;) {
    struct llist_node *old = READ_ONCE(head->first);
    if (!old || cmpxchg(&head->first, old, READ_ONCE(old->next)) == old) return old;
  }
}

struct llist_node *llist_reverse_order(struct llist_node *rest) {
  struct llist_node *done = NULL;
  for (struct llist_node *node; (node = rest); done = node) {
    rest = node->next;
    node->next = done;
  }
  return done;
}

#define llist_entry(node, type, member) container_of(node, type, member)
#define llist_for_each(node, first) for (node = (first); node; node = node->next)
#define llist_for_each_safe(node, spare, first) \
  for (node = (first); node && (spare = node->next, 1); node = spare)

#define __llist_entry_of(node, entry, member) llist_entry(node, typeof(*entry), member)
#define llist_for_each_entry(entry, first, member) \
  for (entry = __llist_entry_of(first, entry, member); &entry->member; \
       entry = __llist_entry_of(entry->member.next, entry, member))
#define llist_for_each_entry_safe(entry, spare, first, member) \
  for (entry = __llist_entry_of(first, entry, member); \
       &entry->member && (spare = __llist_entry_of(entry->member.next, entry, member), 1); entry = spare)

#endif
