/* Allocating from pool. */

typedef int POOL_TYPE;

enum { NonPagedPoolExecute, NonPagedPoolCacheAligned = 4, PagedPoolCacheAligned };
#define ExInitializeDriverRuntime(flags) ((void)0)
typedef ULONGLONG POOL_FLAGS;
#define POOL_FLAG_UNINITIALIZED 0x2ull
#define POOL_FLAG_CACHE_ALIGNED 0x8ull
#define POOL_FLAG_NON_PAGED 0x40ull
#define POOL_FLAG_NON_PAGED_EXECUTE 0x80ull
#define POOL_FLAG_PAGED 0x100ull
#define ExAllocatePool(type, size) \
  ((PVOID)__k_ExAllocatePool(__layout(), (SIZE_T)(size), (int)(type)))
#define ExAllocatePoolWithTag(type, size, tag) \
  ((PVOID)__k_ExAllocatePoolWithTag(__layout(), (SIZE_T)(size), (int)(type), (ULONG)(tag)))
#define ExAllocatePoolZero(type, size, tag) \
  ((PVOID)__k_ExAllocatePoolZero(__layout(), (SIZE_T)(size), (int)(type), (ULONG)(tag)))
#define ExAllocatePoolUninitialized ExAllocatePoolWithTag
#define ExAllocatePool2(flags, size, tag) __allocate_by_flags(__layout(), flags, size, tag)

PVOID __allocate_by_flags(__value layout, POOL_FLAGS flags, SIZE_T size, ULONG tag) {
  int type = flags & POOL_FLAG_PAGED ? PagedPool : NonPagedPool;
  if (flags & POOL_FLAG_UNINITIALIZED)
    return (PVOID)__k_ExAllocatePoolWithTag(layout, size, type, tag);
  return (PVOID)__k_ExAllocatePool2(layout, size, type, tag);
}

void ExFreePool(PVOID);
void ExFreePoolWithTag(PVOID, ULONG);
