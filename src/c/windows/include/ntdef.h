/* The basic types of x64, and small helpers. */

#define try __try
#define except __except
#define finally __finally
#define leave __leave
#define _asm __asm
#define VOID void
#define CONST const
#define __int8 char
#define __int16 short
#define __int32 int
#define __int64 long long
#define NULL ((void *)0)
#define TRUE 1
#define FALSE 0

typedef char CHAR, *PCHAR;
typedef char CCHAR, *PCCHAR;
typedef char INT8, *PINT8;
typedef unsigned char UCHAR, *PUCHAR;
typedef unsigned char BYTE, *PBYTE;
typedef unsigned char BOOLEAN, *PBOOLEAN;
typedef unsigned char UINT8, *PUINT8;
typedef unsigned char KIRQL, *PKIRQL;
typedef short SHORT, *PSHORT;
typedef short CSHORT, *PCSHORT;
typedef short INT16, *PINT16;
typedef unsigned short USHORT, *PUSHORT;
typedef unsigned short WORD, *PWORD;
typedef unsigned short WCHAR, *PWCHAR;
typedef unsigned short UINT16, *PUINT16;
typedef int INT, *PINT;
typedef int INT32, *PINT32;
typedef int BOOL, *PBOOL;
typedef unsigned UINT, *PUINT;
typedef unsigned UINT32, *PUINT32;
typedef unsigned ULONG32, *PULONG32;
typedef long LONG, *PLONG;
typedef long NTSTATUS, *PNTSTATUS;
typedef long KPRIORITY, *PKPRIORITY;
typedef unsigned long ULONG, *PULONG;
typedef unsigned long DWORD, *PDWORD;
typedef unsigned long ACCESS_MASK, *PACCESS_MASK;
typedef unsigned long LOGICAL, *PLOGICAL;
typedef long long LONGLONG, *PLONGLONG;
typedef long long LONG64, *PLONG64;
typedef long long INT64, *PINT64;
typedef long long LONG_PTR, *PLONG_PTR;
typedef long long INT_PTR, *PINT_PTR;
typedef long long SSIZE_T, *PSSIZE_T;
typedef unsigned long long ULONGLONG, *PULONGLONG;
typedef unsigned long long ULONG64, *PULONG64;
typedef unsigned long long UINT64, *PUINT64;
typedef unsigned long long ULONG_PTR, *PULONG_PTR;
typedef unsigned long long UINT_PTR, *PUINT_PTR;
typedef unsigned long long DWORD_PTR, *PDWORD_PTR;
typedef unsigned long long SIZE_T, *PSIZE_T;
typedef unsigned long long KAFFINITY, *PKAFFINITY;

typedef unsigned long long size_t;
typedef unsigned short wchar_t, *PWSTR, *PWCH;
typedef const unsigned short *PCWSTR;
typedef char *PSTR;
typedef const char *PCSTR;
typedef void *PVOID, *HANDLE, **PHANDLE;

typedef union _LARGE_INTEGER {
  struct {
    ULONG LowPart;
    LONG HighPart;
  };
  struct {
    ULONG LowPart;
    LONG HighPart;
  } u;
  LONGLONG QuadPart;
} LARGE_INTEGER, *PLARGE_INTEGER;

typedef union _ULARGE_INTEGER {
  struct {
    ULONG LowPart, HighPart;
  };
  ULONGLONG QuadPart;
} ULARGE_INTEGER, *PULARGE_INTEGER;

#define MAXUSHORT 0xffff
#define MAXLONG 0x7fffffff
#define MAXULONG 0xffffffffu
#define MAXLONGLONG 0x7fffffffffffffffll
#define PAGE_SIZE 4096
#define ANYSIZE_ARRAY 1

#define UNREFERENCED_PARAMETER(name) ((void)0)
#define ARGUMENT_PRESENT(pointer) ((pointer) != NULL)
#define offsetof(type, member) ((size_t)&((type *)0)->member)
#define FIELD_OFFSET(type, member) ((LONG)offsetof(type, member))
#define CONTAINING_RECORD(pointer, type, member) \
  ((type *)((char *)(pointer) - offsetof(type, member)))
#define ARRAYSIZE(array) (sizeof(array) / sizeof(*(array)))
#define RTL_NUMBER_OF(array) (sizeof(array) / sizeof(*(array)))
#define _countof(array) (sizeof(array) / sizeof(*(array)))
#define C_ASSERT(test) _Static_assert(test, #test)
#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))
#define FlagOn(flags, bits) ((flags) & (bits))
#define HandleToULong(value) ((ULONG)(ULONG_PTR)(value))
#define HandleToUlong(value) ((ULONG)(ULONG_PTR)(value))
#define PtrToUlong(value) ((ULONG)(ULONG_PTR)(value))
#define ULongToPtr(value) ((PVOID)(ULONG_PTR)(value))
#define UlongToPtr(value) ((PVOID)(ULONG_PTR)(value))
#define ULongToHandle(value) ((PVOID)(ULONG_PTR)(value))
#define Int32x32To64(a, b) ((LONGLONG)(LONG)(a) * (LONG)(b))

LARGE_INTEGER RtlConvertLongToLargeInteger(LONG value) {
  LARGE_INTEGER wide;
  wide.QuadPart = value;
  return wide;
}

// The kernel's own accesses to its objects, which race with nothing and get no row in a report.
#define __get(field) ((typeof(field))__k_get(&(field), sizeof(field)))
#define __set(field, value) ((void)__k_set(&(field), sizeof(field), (ULONGLONG)(value)))

typedef CCHAR KPROCESSOR_MODE;
typedef enum _MODE { KernelMode, UserMode } MODE;
