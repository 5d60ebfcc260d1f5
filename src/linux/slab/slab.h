/* Allocating memory: kmalloc and its kin, pages and caches. */

#define __GFP_DMA 0x1
#define __GFP_HIGHMEM 0x2
#define __GFP_DMA32 0x4
#define __GFP_MOVABLE 0x8
#define __GFP_RECLAIMABLE 0x10
#define __GFP_HIGH 0x20
#define __GFP_IO 0x40
#define __GFP_FS 0x80
#define __GFP_ZERO GFP_ZERO
#define __GFP_DIRECT_RECLAIM GFP_MAY_SLEEP
#define __GFP_KSWAPD_RECLAIM 0x800
#define __GFP_RECLAIM (__GFP_DIRECT_RECLAIM | __GFP_KSWAPD_RECLAIM)
#define __GFP_WRITE 0x1000
#define __GFP_RETRY_MAYFAIL 0x4000
#define __GFP_NORETRY 0x10000
#define __GFP_MEMALLOC 0x20000
#define __GFP_COMP 0x40000
#define __GFP_NOMEMALLOC 0x80000
#define __GFP_HARDWALL 0x100000
#define __GFP_THISNODE 0x200000
#define __GFP_ACCOUNT 0x400000
#define GFP_DMA __GFP_DMA
#define GFP_DMA32 __GFP_DMA32
#define GFP_USER GFP_KERNEL
#define GFP_HIGHUSER (GFP_USER | __GFP_HIGHMEM)
#define GFP_KERNEL_ACCOUNT (GFP_KERNEL | __GFP_ACCOUNT)
#define gfpflags_allow_blocking(flags) (((flags) & __GFP_DIRECT_RECLAIM) != 0)

#ifdef __LINUX_2_6_31
#define __GFP_WAIT __GFP_DIRECT_RECLAIM
#define __GFP_REPEAT __GFP_RETRY_MAYFAIL
#endif

#define SLAB_HWCACHE_ALIGN 0
#define SLAB_PANIC 0
#define SLAB_POISON 0
#define SLAB_RED_ZONE 0
#define SLAB_ACCOUNT 0
#define SLAB_RECLAIM_ACCOUNT 0
#define KMALLOC_MAX_SIZE (1024 * PAGE_SIZE)

#define kmalloc(size, flags) ((void *)__k_kmalloc(__layout(), (size_t)(size), (gfp_t)(flags)))
#define kzalloc(size, flags) ((void *)__k_kzalloc(__layout(), (size_t)(size), (gfp_t)(flags)))
#define kmalloc_node(size, flags, node) kmalloc(size, flags)
#define kzalloc_node(size, flags, node) kzalloc(size, flags)

// A product that overflows is SIZE_MAX, for which an allocator gives NULL and no warning.
size_t __array_bytes(size_t count, size_t size) {
  return size && count > ~0ul / size ? ~0ul : count * size;
}

#define __array_of(allocate, count, size, flags) allocate(__array_bytes(count, size), flags)
#define __kcalloc(size, flags) ((void *)__k_kcalloc(__layout(), size, (gfp_t)(flags)))
#define kcalloc(count, size, flags) __array_of(__kcalloc, count, size, flags)
#define kmalloc_array(count, size, flags) __array_of(kmalloc, count, size, flags)

#ifdef __LINUX_6_12

// The flags may be left out.
#define __objects(name, allocate, object, count, ...) \
  __later(name, (typeof(object) *)allocate(count, sizeof(object), \
                                           (GFP_KERNEL __VA_OPT__(,) __VA_ARGS__)))
#define kmalloc_obj(object, ...) __objects(kmalloc_obj, kmalloc_array, object, 1, __VA_ARGS__)
#define kzalloc_obj(object, ...) __objects(kzalloc_obj, kcalloc, object, 1, __VA_ARGS__)
#define kvmalloc_obj(object, ...) __objects(kvmalloc_obj, kvmalloc_array, object, 1, __VA_ARGS__)
#define kvzalloc_obj(object, ...) __objects(kvzalloc_obj, kvcalloc, object, 1, __VA_ARGS__)
#define kmalloc_objs(...) __objects(kmalloc_objs, kmalloc_array, __VA_ARGS__)
#define kzalloc_objs(...) __objects(kzalloc_objs, kcalloc, __VA_ARGS__)
#define kvmalloc_objs(...) __objects(kvmalloc_objs, kvmalloc_array, __VA_ARGS__)
#define kvzalloc_objs(...) __objects(kvzalloc_objs, kvcalloc, __VA_ARGS__)

#define __flexible(name, allocate, object, member, count, ...) \
  __later(name, (typeof(object) *)allocate(struct_size((typeof(object) *)0, member, count), \
                                           (GFP_KERNEL __VA_OPT__(,) __VA_ARGS__)))
#define kmalloc_flex(...) __flexible(kmalloc_flex, kmalloc, __VA_ARGS__)
#define kzalloc_flex(...) __flexible(kzalloc_flex, kzalloc, __VA_ARGS__)

#endif

void kfree(const void *);
void kzfree(const void *memory) { kfree(memory); }
void kfree_sensitive(const void *memory) { kfree(memory); }
size_t ksize(const void *memory) { return memory ? __k_allocated_size(memory) : 0; }

// The memory always moves, so a pointer to the old place is seen to be stale.
void *__reallocate(__value layout, const void *old, size_t size, gfp_t flags) {
  size_t had = ksize(old);
  void *moved = (void *)__k_kmalloc(layout, size, flags);
  if (!moved) return NULL;
  memcpy(moved, old, min(had, size));
  kfree(old);
  return moved;
}

#define krealloc(old, size, flags) __reallocate(__layout(), old, size, flags)

#define __vmalloc(size, flags) ((void *)__k_vmalloc(__layout(), (size_t)(size), (gfp_t)(flags)))
#define vmalloc(size) __vmalloc(size, GFP_KERNEL)
#define vzalloc(size) __vmalloc(size, GFP_KERNEL | __GFP_ZERO)
#define vmalloc_user vzalloc
#define vmalloc_array(count, size) __array_of(__vmalloc, count, size, GFP_KERNEL)
#define vcalloc(count, size) __array_of(__vmalloc, count, size, GFP_KERNEL | __GFP_ZERO)
void vfree(const void *);

#define kvmalloc(size, flags) ((void *)__k_kvmalloc(__layout(), (size_t)(size), (gfp_t)(flags)))
#define kvzalloc(size, flags) kvmalloc(size, (flags) | __GFP_ZERO)
#define kvmalloc_array(count, size, flags) __array_of(kvmalloc, count, size, flags)
#define kvcalloc(count, size, flags) __array_of(kvzalloc, count, size, flags)
void kvfree(const void *);

unsigned long __pages(__value layout, gfp_t flags, unsigned order) {
  return __k_get_free_pages(layout, PAGE_SIZE << order, flags, order);
}

#define __get_free_pages(flags, order) __pages(__layout(), flags, order)
#define __get_free_page(flags) __get_free_pages(flags, 0)
#define get_zeroed_page(flags) __get_free_page((flags) | __GFP_ZERO)
void free_pages(unsigned long, unsigned);
void free_page(unsigned long page) { free_pages(page, 0); }

void *__duplicate(__value layout, const void *from, size_t size, size_t zeros, gfp_t flags) {
  char *copy = (char *)__k_kmalloc(layout, size + zeros, flags);
  if (copy) memset((char *)memcpy(copy, from, size) + size, 0, zeros);
  return copy;
}

char *__duplicate_string(__value layout, const char *from, size_t limit, gfp_t flags) {
  return from ? __duplicate(layout, from, strnlen(from, limit), 1, flags) : NULL;
}

#define kmemdup(from, size, flags) __duplicate(__layout(), from, size, 0, flags)
#define kstrdup(from, flags) __duplicate_string(__layout(), from, -1, flags)
#define kstrndup(from, limit, flags) __duplicate_string(__layout(), from, limit, flags)
#define kasprintf(flags, ...) kstrdup((char *)__k_string_of(__format(__VA_ARGS__)), flags)

struct kmem_cache {
  size_t __size;
  void (*__prepare)(void *);
};

struct kmem_cache *kmem_cache_create(const char *name, size_t size, size_t align,
                                     unsigned long flags, void (*prepare)(void *)) {
  struct kmem_cache *cache = kmalloc(sizeof *cache, GFP_KERNEL);
  if (cache) *cache = (struct kmem_cache){ size, prepare };
  return cache;
}

#define KMEM_CACHE(tag, flags) kmem_cache_create(#tag, sizeof(struct tag), 0, flags, NULL)
void kmem_cache_destroy(struct kmem_cache *cache) {
  if (cache) __k_might_sleep(__text("kmem_cache_destroy"));
  kfree(cache);
}

void *__from_cache(__value layout, struct kmem_cache *cache, gfp_t flags) {
  void *object = (void *)__k_cache_alloc(layout, cache->__size, flags, cache);
  if (object && cache->__prepare) cache->__prepare(object);
  return object;
}

#define kmem_cache_alloc(cache, flags) __from_cache(__layout(), cache, flags)
#define kmem_cache_zalloc(cache, flags) kmem_cache_alloc(cache, (flags) | __GFP_ZERO)

void kmem_cache_free(struct kmem_cache *cache, void *object) {
  (void)cache->__size;
  __k_cache_free(object, cache);
}
