/* Lists and hash chains that readers walk with no lock. A forward link is stored last, and marked. */

#define INIT_LIST_HEAD_RCU INIT_LIST_HEAD

void __list_publish(struct list_head *node, struct list_head *left, struct list_head *right) {
  if (node == left || node == right)
    __k_fail(__text("api-misuse"), __text("adds a node to a list that it is already on"));
  node->next = right;
  node->prev = left;
  WRITE_ONCE(left->next, node);
  right->prev = node;
}

void list_add_rcu(struct list_head *node, struct list_head *head) {
  __list_publish(node, head, head->next);
}

void list_add_tail_rcu(struct list_head *node, struct list_head *head) {
  __list_publish(node, head->prev, head);
}

// The node keeps its forward link, for a reader that is on it.
void list_del_rcu(struct list_head *node) {
  struct list_head *left = node->prev, *right = node->next;
  if (left == LIST_POISON2)
    __k_fail(__text("api-misuse"), __text("deletes a node that is already off its list"));
  right->prev = left;
  WRITE_ONCE(left->next, right);
  node->prev = LIST_POISON2;
}

void list_replace_rcu(struct list_head *old, struct list_head *node) {
  __list_publish(node, old->prev, old->next);
  old->prev = LIST_POISON2;
}

#define list_next_rcu(node) ((node)->next)
#define list_entry_rcu(node, type, member) container_of(READ_ONCE(node), type, member)
#define list_entry_lockless list_entry_rcu

#define list_next_or_null_rcu(head, node, type, member) \
  ({ \
    struct list_head *__end = (head), *__after = READ_ONCE((node)->next); \
    __after == __end ? NULL : list_entry(__after, type, member); \
  })

#define list_first_or_null_rcu(head, type, member) \
  ({ \
    struct list_head *__start = (head); \
    list_next_or_null_rcu(__start, __start, type, member); \
  })

#define __list_entries_rcu(entry, first, head, member) \
  for (entry = (first); &entry->member != (head); \
       entry = list_entry_rcu(entry->member.next, typeof(*entry), member))

// The last argument is for a lockdep option that distributions leave off.
#define list_for_each_entry_rcu(entry, head, member, ...) \
  __list_entries_rcu(entry, list_entry_rcu((head)->next, typeof(*entry), member), head, member)
#define list_for_each_entry_srcu list_for_each_entry_rcu
#define list_for_each_entry_lockless list_for_each_entry_rcu
#define list_for_each_entry_continue_rcu(entry, head, member) \
  __list_entries_rcu(entry, list_entry_rcu(entry->member.next, typeof(*entry), member), head, member)
#define list_for_each_entry_from_rcu(entry, head, member) \
  __list_entries_rcu(entry, entry, head, member)
#define list_for_each_rcu(node, head) \
  for (node = rcu_dereference((head)->next); node != (head); node = rcu_dereference(node->next))

void __hlist_publish(struct hlist_node *node, struct hlist_node **link, struct hlist_node *after) {
  node->next = after;
  WRITE_ONCE(node->pprev, link);
  WRITE_ONCE(*link, node);
  if (after) WRITE_ONCE(after->pprev, &node->next);
}

void hlist_add_head_rcu(struct hlist_node *node, struct hlist_head *head) {
  __hlist_publish(node, &head->first, head->first);
}

void hlist_add_tail_rcu(struct hlist_node *node, struct hlist_head *head) {
  struct hlist_node **link = &head->first;
  while (*link) link = &(*link)->next;
  __hlist_publish(node, link, NULL);
}

void hlist_add_before_rcu(struct hlist_node *node, struct hlist_node *after) {
  __hlist_publish(node, after->pprev, after);
}

void hlist_add_behind_rcu(struct hlist_node *node, struct hlist_node *before) {
  __hlist_publish(node, &before->next, before->next);
}

void __hlist_unpublish(struct hlist_node *node, struct hlist_node **left) {
  struct hlist_node *after = node->next, **link = node->pprev;
  WRITE_ONCE(*link, after);
  if (after) WRITE_ONCE(after->pprev, link);
  WRITE_ONCE(node->pprev, left);
}

void hlist_del_rcu(struct hlist_node *node) { __hlist_unpublish(node, LIST_POISON2); }

void hlist_del_init_rcu(struct hlist_node *node) {
  if (node->pprev) __hlist_unpublish(node, NULL);
}

void hlist_replace_rcu(struct hlist_node *old, struct hlist_node *node) {
  __hlist_publish(node, old->pprev, old->next);
  WRITE_ONCE(old->pprev, LIST_POISON2);
}

#define hlist_first_rcu(head) ((head)->first)
#define hlist_next_rcu(node) ((node)->next)
#define __hlist_entry_rcu(link, entry, member) \
  hlist_entry_safe(READ_ONCE(link), typeof(*(entry)), member)
#define __hlist_entries_rcu(entry, first, member) \
  for (entry = (first); entry; entry = __hlist_entry_rcu(entry->member.next, entry, member))

#define hlist_for_each_entry_rcu(entry, head, member, ...) \
  __hlist_entries_rcu(entry, __hlist_entry_rcu((head)->first, entry, member), member)
#define hlist_for_each_entry_rcu_bh hlist_for_each_entry_rcu
#define hlist_for_each_entry_srcu hlist_for_each_entry_rcu
#define hlist_for_each_entry_continue_rcu(entry, member) \
  __hlist_entries_rcu(entry, __hlist_entry_rcu(entry->member.next, entry, member), member)
#define hlist_for_each_entry_from_rcu(entry, member) __hlist_entries_rcu(entry, entry, member)

#ifdef __LINUX_6_12
#define hash_add_rcu(table, node, key) hlist_add_head_rcu(node, __bucket(table, key))
#define hash_del_rcu hlist_del_init_rcu
#define hash_for_each_possible_rcu(table, entry, member, key, ...) \
  hlist_for_each_entry_rcu(entry, __bucket(table, key), member)
#define hash_for_each_rcu(table, bucket, entry, member) \
  for ((bucket) = 0, entry = NULL; !entry && (bucket) < HASH_SIZE(table); (bucket)++) \
    hlist_for_each_entry_rcu(entry, &(table)[bucket], member)
#endif
