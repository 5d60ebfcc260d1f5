/* Allocating from pool. */

typedef int POOL_TYPE;

enum { NonPagedPoolExecute, NonPagedPoolCacheAligned = 4, PagedPoolCacheAligned };
#define ExInitializeDriverRuntime(flags) ((void)0)
typedef ULONGLONG POOL_FLAGS;
#define POOL_FLAG_NON_PAGED 0x40ull
#define POOL_FLAG_PAGED 0x100ull
#define ExAllocatePool(type, size) \
  ((PVOID)__k_ExAllocatePool(__layout(), (SIZE_T)(size), (int)(type)))
#define ExAllocatePoolWithTag(type, size, tag) \
  ((PVOID)__k_ExAllocatePoolWithTag(__layout(), (SIZE_T)(size), (int)(type), (ULONG)(tag)))
#define ExAllocatePoolZero(type, size, tag) \
  ((PVOID)__k_ExAllocatePoolZero(__layout(), (SIZE_T)(size), (int)(type), (ULONG)(tag)))

#define ExAllocatePool2(flags, size, tag) \
  ((PVOID)__k_ExAllocatePool2(__layout(), (SIZE_T)(size), \
                              (flags) & POOL_FLAG_PAGED ? PagedPool : NonPagedPool, (ULONG)(tag)))

void ExFreePool(PVOID);
void ExFreePoolWithTag(PVOID, ULONG);
