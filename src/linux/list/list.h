/* Doubly linked lists and hash chains. */

struct list_head { struct list_head *next, *prev; };
#define LIST_POISON1 ((void *)0xdead000000000100)
#define LIST_POISON2 ((void *)0xdead000000000122)
#define LIST_HEAD_INIT(name) { &(name), &(name) }
#define LIST_HEAD(name) struct list_head name = LIST_HEAD_INIT(name)

// As in the kernel, a head's next is marked, so that list_empty() may be called without the lock.
void __list_join(struct list_head *left, struct list_head *right) {
  right->prev = left;
  WRITE_ONCE(left->next, right);
}

void INIT_LIST_HEAD(struct list_head *head) { __list_join(head, head); }

void __list_insert(struct list_head *node, struct list_head *left, struct list_head *right) {
  if (node == left || node == right)
    __k_fail(__text("api-misuse"), __text("adds a node to a list that it is already on"));
  right->prev = node;
  node->next = right;
  __list_join(left, node);
}

void list_add(struct list_head *node, struct list_head *head) {
  __list_insert(node, head, head->next);
}

void list_add_tail(struct list_head *node, struct list_head *head) {
  __list_insert(node, head->prev, head);
}

void __list_del_entry(struct list_head *node) {
  struct list_head *right = node->next;
  if (right == LIST_POISON1)
    __k_fail(__text("api-misuse"), __text("deletes a node that is already off its list"));
  __list_join(node->prev, right);
}

void list_del(struct list_head *node) {
  __list_del_entry(node);
  node->next = LIST_POISON1;
  node->prev = LIST_POISON2;
}

void list_del_init(struct list_head *node) {
  __list_del_entry(node);
  INIT_LIST_HEAD(node);
}

void list_del_init_careful(struct list_head *node) {
  __list_del_entry(node);
  WRITE_ONCE(node->prev, node);
  WRITE_ONCE(node->next, node);
}

void list_move(struct list_head *node, struct list_head *head) {
  __list_del_entry(node);
  list_add(node, head);
}

void list_move_tail(struct list_head *node, struct list_head *head) {
  __list_del_entry(node);
  list_add_tail(node, head);
}

void list_replace(struct list_head *old, struct list_head *node) {
  __list_insert(node, old->prev, old->next);
}

void list_replace_init(struct list_head *old, struct list_head *node) {
  __list_join(node, old->next);
  __list_join(old->prev, node);
  INIT_LIST_HEAD(old);
}

int list_empty(const struct list_head *head) { return READ_ONCE(head->next) == head; }

int list_empty_careful(const struct list_head *head) {
  return list_empty(head) && READ_ONCE(head->prev) == head;
}

int list_is_singular(const struct list_head *head) {
  return !list_empty(head) && head->next == head->prev;
}

int list_is_first(const struct list_head *node, const struct list_head *head) {
  return node->prev == head;
}

int list_is_last(const struct list_head *node, const struct list_head *head) {
  return node->next == head;
}

int list_is_head(const struct list_head *node, const struct list_head *head) {
  return node == head;
}

void list_rotate_left(struct list_head *head) {
  if (!list_empty(head)) list_move_tail(head->next, head);
}

// Moves the nodes up to and including `last` to the list `to`, whose own are lost.
void list_cut_position(struct list_head *to, struct list_head *head, struct list_head *last) {
  if (list_empty(head)) return;
  if (last == head) return INIT_LIST_HEAD(to);
  struct list_head *rest = last->next;
  __list_join(to, head->next);
  __list_join(last, to);
  __list_join(head, rest);
}

size_t list_count_nodes(struct list_head *head) {
  size_t count = 0;
  for (struct list_head *node = head->next; node != head; node = node->next) count++;
  return count;
}

void list_splice(const struct list_head *from, struct list_head *head) {
  if (list_empty(from)) return;
  __list_join(from->prev, head->next);
  __list_join(head, from->next);
}

void list_splice_tail(struct list_head *from, struct list_head *head) {
  list_splice(from, head->prev);
}

void list_splice_init(struct list_head *from, struct list_head *head) {
  list_splice(from, head);
  INIT_LIST_HEAD(from);
}

void list_splice_tail_init(struct list_head *from, struct list_head *head) {
  list_splice_init(from, head->prev);
}

#define list_entry(node, type, member) container_of(node, type, member)
#define list_first_entry(head, type, member) list_entry((head)->next, type, member)
#define list_last_entry(head, type, member) list_entry((head)->prev, type, member)

#define list_first_entry_or_null(head, type, member) \
  ({ \
    struct list_head *__head = (head), *__first = READ_ONCE(__head->next); \
    __first == __head ? NULL : list_entry(__first, type, member); \
  })

#define __list_step(entry, member, way) list_entry((entry)->member.way, typeof(*(entry)), member)
#define list_next_entry(entry, member) __list_step(entry, member, next)
#define list_prev_entry(entry, member) __list_step(entry, member, prev)
#define list_entry_is_head(entry, head, member) (&(entry)->member == (head))
#define __list_nodes(node, head, way) for (node = (head)->way; node != (head); node = node->way)

#define list_for_each(node, head) __list_nodes(node, head, next)
#define list_for_each_prev(node, head) __list_nodes(node, head, prev)
#define __list_nodes_safe(node, spare, head, way) \
  for (node = (head)->way; spare = node->way, node != (head); node = spare)
#define list_for_each_safe(node, spare, head) __list_nodes_safe(node, spare, head, next)
#define list_for_each_prev_safe(node, spare, head) __list_nodes_safe(node, spare, head, prev)

#define __list_entries(entry, first, head, member, way) \
  for (entry = list_entry(first, typeof(*entry), member); &entry->member != (head); \
       entry = __list_step(entry, member, way))

#define list_for_each_entry(entry, head, member) \
  __list_entries(entry, (head)->next, head, member, next)
#define list_for_each_entry_reverse(entry, head, member) \
  __list_entries(entry, (head)->prev, head, member, prev)
#define list_for_each_entry_continue(entry, head, member) \
  __list_entries(entry, entry->member.next, head, member, next)
#define list_for_each_entry_continue_reverse(entry, head, member) \
  __list_entries(entry, entry->member.prev, head, member, prev)
#define list_for_each_entry_from(entry, head, member) \
  __list_entries(entry, &entry->member, head, member, next)

#define __list_entries_safe(entry, spare, first, head, member, way) \
  for (entry = list_entry(first, typeof(*entry), member); \
       spare = __list_step(entry, member, way), &entry->member != (head); entry = spare)

#define list_for_each_entry_safe(entry, spare, head, member) \
  __list_entries_safe(entry, spare, (head)->next, head, member, next)
#define list_for_each_entry_safe_reverse(entry, spare, head, member) \
  __list_entries_safe(entry, spare, (head)->prev, head, member, prev)
#define list_for_each_entry_safe_continue(entry, spare, head, member) \
  __list_entries_safe(entry, spare, entry->member.next, head, member, next)
#define list_for_each_entry_safe_from(entry, spare, head, member) \
  __list_entries_safe(entry, spare, &entry->member, head, member, next)

struct hlist_node { struct hlist_node *next, **pprev; };
struct hlist_head { struct hlist_node *first; };
#define HLIST_HEAD_INIT { NULL }
#define HLIST_HEAD(name) struct hlist_head name = HLIST_HEAD_INIT
#define INIT_HLIST_HEAD(head) ((head)->first = NULL)

void INIT_HLIST_NODE(struct hlist_node *node) {
  node->next = NULL;
  node->pprev = NULL;
}

int hlist_empty(const struct hlist_head *head) { return !READ_ONCE(head->first); }
int hlist_unhashed(const struct hlist_node *node) { return !node->pprev; }

int hlist_unhashed_lockless(const struct hlist_node *node) { return !data_race(node->pprev); }

// `link` is a head's first or a node's next.
void __hlist_insert(struct hlist_node *node, struct hlist_node **link) {
  struct hlist_node *after = node->next = *link;
  if (after) after->pprev = &node->next;
  node->pprev = link;
  WRITE_ONCE(*link, node);
}

void hlist_add_head(struct hlist_node *node, struct hlist_head *head) {
  __hlist_insert(node, &head->first);
}

void hlist_add_before(struct hlist_node *node, struct hlist_node *next) {
  __hlist_insert(node, next->pprev);
}

void hlist_add_behind(struct hlist_node *node, struct hlist_node *previous) {
  __hlist_insert(node, &previous->next);
}

void hlist_move_list(struct hlist_head *from, struct hlist_head *to) {
  struct hlist_node *first = to->first = from->first;
  if (first) first->pprev = &to->first;
  from->first = NULL;
}

size_t hlist_count_nodes(struct hlist_head *head) {
  size_t count = 0;
  for (struct hlist_node *node = head->first; node; node = node->next) count++;
  return count;
}

void hlist_del(struct hlist_node *node) {
  struct hlist_node *after = node->next, **link = node->pprev;
  WRITE_ONCE(*link, after);
  if (after) after->pprev = link;
  node->next = LIST_POISON1;
  node->pprev = LIST_POISON2;
}

void hlist_del_init(struct hlist_node *node) {
  if (hlist_unhashed(node)) return;
  hlist_del(node);
  INIT_HLIST_NODE(node);
}

#define hlist_entry(node, type, member) container_of(node, type, member)

#define hlist_entry_safe(node, type, member) \
  ({ \
    struct hlist_node *__node = (node); \
    __node ? hlist_entry(__node, type, member) : NULL; \
  })

#define hlist_for_each(node, head) for (node = (head)->first; node; node = node->next)

#define hlist_for_each_safe(node, spare, head) \
  for (node = (head)->first; node && (spare = node->next, 1); node = spare)

#define __hlist_entries(entry, first, member) \
  for (entry = hlist_entry_safe(first, typeof(*entry), member); entry; \
       entry = hlist_entry_safe(entry->member.next, typeof(*entry), member))

#ifdef __LINUX_6_12
#define hlist_for_each_entry(entry, head, member) __hlist_entries(entry, (head)->first, member)
#define hlist_for_each_entry_continue(entry, member) __hlist_entries(entry, entry->member.next, member)
#define hlist_for_each_entry_from(entry, member) \
  __hlist_entries(entry, entry ? &entry->member : NULL, member)

#define hlist_for_each_entry_safe(entry, spare, head, member) \
  for (entry = hlist_entry_safe((head)->first, typeof(*entry), member); \
       entry && (spare = entry->member.next, 1); entry = hlist_entry_safe(spare, typeof(*entry), member))
#endif

// The old loops also take a node to walk with.
#ifdef __LINUX_2_6_31
#define __hlist_at(entry, node, member) (node && (entry = hlist_entry(node, typeof(*entry), member), 1))
#define hlist_for_each_entry(entry, node, head, member) \
  for (node = (head)->first; __hlist_at(entry, node, member); node = node->next)
#define hlist_for_each_entry_safe(entry, node, spare, head, member) \
  for (node = (head)->first; __hlist_at(entry, node, member) && (spare = node->next, 1); node = spare)
#endif
