/* Allocating memory: kmalloc and its kin, pages and caches. */

#define GFP_USER GFP_KERNEL
#define __GFP_ZERO GFP_ZERO
#define GFP_DMA 0
#define GFP_DMA32 0
#define __GFP_NOWARN 0
#define __GFP_HIGHMEM 0
#define SLAB_HWCACHE_ALIGN 0
#define SLAB_PANIC 0
#define SLAB_POISON 0

#define kmalloc(size, flags) ((void *)__k_kmalloc(__layout(), (size_t)(size), (gfp_t)(flags)))
#define kzalloc(size, flags) ((void *)__k_kzalloc(__layout(), (size_t)(size), (gfp_t)(flags)))
#define kcalloc(count, size, flags) \
  ((void *)__k_kcalloc(__layout(), (size_t)(count) * (size), (gfp_t)(flags)))
#define kmalloc_array(count, size, flags) kmalloc((size_t)(count) * (size), flags)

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

#define kvmalloc_array kmalloc_array
#define kvmalloc kmalloc
#define kvzalloc kzalloc
#define kvcalloc kcalloc
#define vmalloc(size) kmalloc(size, GFP_KERNEL)
#define vzalloc(size) kzalloc(size, GFP_KERNEL)
void kfree(const void *);
void kvfree(const void *memory) { kfree(memory); }
void vfree(const void *memory) { kfree(memory); }
void kzfree(const void *memory) { kfree(memory); }
void kfree_sensitive(const void *memory) { kfree(memory); }

#define __get_free_pages(flags, order) ((unsigned long)kmalloc(PAGE_SIZE << (order), flags))
#define __get_free_page(flags) __get_free_pages(flags, 0)
#define get_zeroed_page(flags) ((unsigned long)kzalloc(PAGE_SIZE, flags))
void free_page(unsigned long page) { kfree((void *)page); }
void free_pages(unsigned long page, unsigned order) { free_page(page); }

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
void kmem_cache_destroy(struct kmem_cache *cache) { kfree(cache); }

void *__from_cache(__value layout, struct kmem_cache *cache, gfp_t flags) {
  void *object = (void *)__k_kmalloc(layout, cache->__size, flags);
  if (object && cache->__prepare) cache->__prepare(object);
  return object;
}

#define kmem_cache_alloc(cache, flags) __from_cache(__layout(), cache, flags)
#define kmem_cache_zalloc(cache, flags) kmem_cache_alloc(cache, (flags) | __GFP_ZERO)

void kmem_cache_free(struct kmem_cache *cache, void *object) {
  (void)cache->__size;
  kfree(object);
}
