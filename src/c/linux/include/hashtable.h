/* Hashing, and tables of hash chains with a fixed number of buckets. */

#define GOLDEN_RATIO_32 0x61c88647
#define GOLDEN_RATIO_64 0x61c8864680b583ebull
u32 hash_32(u32 key, unsigned bits) { return key * GOLDEN_RATIO_32 >> (32 - bits); }
u32 hash_64(u64 key, unsigned bits) { return key * GOLDEN_RATIO_64 >> (64 - bits); }
#define hash_long(key, bits) hash_64(key, bits)
#define hash_ptr(pointer, bits) hash_64((unsigned long)(pointer), bits)
#define hash_min(key, bits) (sizeof(key) > 4 ? hash_64(key, bits) : hash_32(key, bits))

#define DECLARE_HASHTABLE(name, bits) struct hlist_head name[1 << (bits)]
#define DEFINE_HASHTABLE(name, bits) DECLARE_HASHTABLE(name, bits) = {}
#define DEFINE_READ_MOSTLY_HASHTABLE DEFINE_HASHTABLE
#define HASH_SIZE(table) ARRAY_SIZE(table)
#define HASH_BITS(table) ilog2(HASH_SIZE(table))
#define __bucket(table, key) (&(table)[hash_min(key, HASH_BITS(table))])

bool __hash_empty(struct hlist_head *buckets, unsigned count) {
  while (count--)
    if (!hlist_empty(buckets++)) return false;
  return true;
}

#define hash_init(table) ((void)memset(table, 0, sizeof(table)))
#define hash_empty(table) __hash_empty(table, HASH_SIZE(table))
#define hash_add(table, node, key) hlist_add_head(node, __bucket(table, key))
bool hash_hashed(struct hlist_node *node) { return !hlist_unhashed(node); }
void hash_del(struct hlist_node *node) { hlist_del_init(node); }

// A `break` leaves the entry set, which ends the outer loop too.
#define __each_bucket(table, index, entry) \
  for ((index) = 0, entry = NULL; !entry && (index) < HASH_SIZE(table); (index)++)

#define hash_for_each(table, index, entry, member) \
  __each_bucket(table, index, entry) hlist_for_each_entry(entry, &(table)[index], member)
#define hash_for_each_safe(table, index, spare, entry, member) \
  __each_bucket(table, index, entry) hlist_for_each_entry_safe(entry, spare, &(table)[index], member)
#define hash_for_each_possible(table, entry, member, key) \
  hlist_for_each_entry(entry, __bucket(table, key), member)
#define hash_for_each_possible_safe(table, entry, spare, member, key) \
  hlist_for_each_entry_safe(entry, spare, __bucket(table, key), member)
