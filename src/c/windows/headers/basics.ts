/** Types, annotations, status codes and the run-time library. */
import { each } from '../../entries.js';

/** Each name, and a pointer to it whose name starts with P. */
const named = (type: string, names: string): string => each(names, `typedef ${type} @, *P@;`);

const statuses = (severity: number, codes: Readonly<Record<string, number>>): string =>
  Object.entries(codes)
    .map(([name, code]) => `#define STATUS_${name} ((NTSTATUS)${severity + code}u)`)
    .join('\n');

export const BASICS = String.raw`
${each('_WIN32 _WIN64 _AMD64_ _M_AMD64 _M_X64 _KERNEL_MODE DBG', '#define @ 1')}
#define _MSC_VER 1900
#define _WIN32_WINNT 0x0601
#define NTDDI_WINXP 0x05010000
#define NTDDI_VISTA 0x06000000
#define NTDDI_WIN7 0x06010000
#define NTDDI_WIN8 0x06020000
#define NTDDI_VERSION NTDDI_WIN7

${each(
  `IN OUT OPTIONAL NTAPI WINAPI FASTCALL NTSYSAPI NTKERNELAPI FORCEINLINE UNALIGNED DECLSPEC_NORETURN
   __stdcall __cdecl __fastcall __in __out __inout __in_opt __out_opt __inout_opt __checkReturn
   _In_ _Out_ _Inout_ _In_opt_ _Out_opt_ _Inout_opt_ _In_z_ _Outptr_ _Use_decl_annotations_
   _Must_inspect_result_ _Check_return_ _IRQL_requires_same_ _IRQL_saves_ _IRQL_restores_ __drv_aliasesMem`,
  '#define @',
)}
${each(
  `_IRQL_requires_ _IRQL_requires_max_ _IRQL_requires_min_ _IRQL_raises_ _Function_class_ _Dispatch_type_
   _When_ _Success_ _In_reads_ _In_reads_bytes_ _Out_writes_ _Out_writes_bytes_ _Guarded_by_
   _Requires_lock_held_ _Acquires_lock_ _Releases_lock_ _Analysis_assume_ __analysis_assume
   __drv_dispatchType __drv_maxIRQL __drv_requiresIRQL __drv_functionClass DECLSPEC_ALIGN`,
  '#define @(...)',
)}
${each('try except finally leave', '#define @ __@')}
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

${named('char', 'CHAR CCHAR INT8')}
${named('unsigned char', 'UCHAR BYTE BOOLEAN UINT8 KIRQL')}
${named('short', 'SHORT CSHORT INT16')}
${named('unsigned short', 'USHORT WORD WCHAR UINT16')}
${named('int', 'INT INT32 BOOL')}
${named('unsigned', 'UINT UINT32 ULONG32')}
${named('long', 'LONG NTSTATUS KPRIORITY')}
${named('unsigned long', 'ULONG DWORD ACCESS_MASK LOGICAL')}
${named('long long', 'LONGLONG LONG64 INT64 LONG_PTR INT_PTR SSIZE_T')}
${named('unsigned long long', 'ULONGLONG ULONG64 UINT64 ULONG_PTR UINT_PTR DWORD_PTR SIZE_T KAFFINITY')}
typedef unsigned long long size_t;
typedef unsigned short wchar_t, *PWSTR, *PWCH;
typedef const unsigned short *PCWSTR;
typedef char *PSTR;
typedef const char *PCSTR;
typedef void *PVOID, *HANDLE, **PHANDLE;
typedef union _LARGE_INTEGER {
  struct { ULONG LowPart; LONG HighPart; };
  struct { ULONG LowPart; LONG HighPart; } u;
  LONGLONG QuadPart;
} LARGE_INTEGER, *PLARGE_INTEGER;
typedef union _ULARGE_INTEGER { struct { ULONG LowPart, HighPart; }; ULONGLONG QuadPart; } ULARGE_INTEGER, *PULARGE_INTEGER;
#define MAXUSHORT 0xffff
#define MAXLONG 0x7fffffff
#define MAXULONG 0xffffffffu
#define MAXLONGLONG 0x7fffffffffffffffll
#define PAGE_SIZE 4096
#define ANYSIZE_ARRAY 1

#define NT_SUCCESS(status) ((NTSTATUS)(status) >= 0)
#define NT_ERROR(status) ((ULONG)(status) >> 30 == 3)
${statuses(0, { WAIT_1: 1, WAIT_2: 2, WAIT_3: 3, ABANDONED: 0x80, USER_APC: 0xc0, ALERTED: 0x101 })}
${statuses(0x80000000, { BUFFER_OVERFLOW: 5, DEVICE_BUSY: 0x11, NO_MORE_ENTRIES: 0x1a })}
${statuses(0xc0000000, {
  NOT_IMPLEMENTED: 2,
  INVALID_HANDLE: 8,
  NO_SUCH_DEVICE: 0xe,
  END_OF_FILE: 0x11,
  NO_MEMORY: 0x17,
  ACCESS_DENIED: 0x22,
  BUFFER_TOO_SMALL: 0x23,
  OBJECT_NAME_NOT_FOUND: 0x34,
  OBJECT_NAME_COLLISION: 0x35,
  SHARING_VIOLATION: 0x43,
  DELETE_PENDING: 0x56,
  DEVICE_NOT_READY: 0xa3,
  IO_TIMEOUT: 0xb5,
  NOT_SUPPORTED: 0xbb,
  INTERNAL_ERROR: 0xe5,
  CANCELLED: 0x120,
  INVALID_DEVICE_STATE: 0x184,
  INVALID_BUFFER_SIZE: 0x206,
  NOT_FOUND: 0x225,
})}

#define UNREFERENCED_PARAMETER(name) ((void)0)
#define ARGUMENT_PRESENT(pointer) ((pointer) != NULL)
#define offsetof(type, member) ((size_t)&((type *)0)->member)
#define FIELD_OFFSET(type, member) ((LONG)offsetof(type, member))
#define CONTAINING_RECORD(pointer, type, member) ((type *)((char *)(pointer) - offsetof(type, member)))
${each('ARRAYSIZE RTL_NUMBER_OF _countof', '#define @(array) (sizeof(array) / sizeof(*(array)))')}
#define C_ASSERT(test) _Static_assert(test, #test)
#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))
#define FlagOn(flags, bits) ((flags) & (bits))
${each('HandleToULong HandleToUlong PtrToUlong', '#define @(value) ((ULONG)(ULONG_PTR)(value))')}
${each('ULongToPtr UlongToPtr ULongToHandle', '#define @(value) ((PVOID)(ULONG_PTR)(value))')}
#define Int32x32To64(a, b) ((LONGLONG)(LONG)(a) * (LONG)(b))
LARGE_INTEGER RtlConvertLongToLargeInteger(LONG value) { LARGE_INTEGER wide; wide.QuadPart = value; return wide; }

#define RtlZeroMemory(to, size) ((void)memset(to, 0, size))
#define RtlSecureZeroMemory RtlZeroMemory
#define RtlFillMemory(to, size, byte) ((void)memset(to, byte, size))
${each('RtlCopyMemory RtlMoveMemory RtlCopyBytes', '#define @(to, from, size) ((void)memcpy(to, from, size))')}
#define RtlEqualMemory(left, right, size) (!memcmp(left, right, size))
size_t wcslen(PCWSTR text) { size_t length = 0; while (text[length]) length++; return length; }
typedef struct _UNICODE_STRING { USHORT Length, MaximumLength; PWSTR Buffer; } UNICODE_STRING, *PUNICODE_STRING;
typedef const UNICODE_STRING *PCUNICODE_STRING;
#define RTL_CONSTANT_STRING(text) { sizeof(text) - sizeof((text)[0]), sizeof(text), (PWSTR)(text) }
void RtlInitUnicodeString(PUNICODE_STRING string, PCWSTR text) {
  USHORT length = text ? 2 * wcslen(text) : 0;
  *string = (UNICODE_STRING){ length, text ? length + 2 : 0, (PWSTR)text };
}

#define DbgPrint(...) ((ULONG)__k_DbgPrint((__log)__format(__VA_ARGS__)))
#define DbgPrintEx(component, level, ...) DbgPrint(__VA_ARGS__)
#define KdPrint(arguments) ((void)DbgPrint arguments)
#define KdPrintEx(arguments) ((void)DbgPrintEx arguments)
enum { DPFLTR_ERROR_LEVEL, DPFLTR_WARNING_LEVEL, DPFLTR_TRACE_LEVEL, DPFLTR_INFO_LEVEL, DPFLTR_IHVDRIVER_ID = 77, DPFLTR_DEFAULT_ID = 101 };
#define __assert(test, what) ((test) ? (void)0 : (void)__k_assertion_failed(__text(what)))
${each('ASSERT NT_ASSERT', '#define @(test) __assert(test, "@(" #test ")")')}
${each('ASSERTMSG NT_ASSERTMSG', '#define @(message, test) __assert(test, "@(" #test ")")')}
#define KeBugCheckEx(code, ...) ((void)__k_fail(__text("assertion"), __format("calls for bug check 0x%X", code)))
#define KeBugCheck KeBugCheckEx
// As if a debugger were attached, and told to go on.
${each('DbgBreakPoint KdBreakPoint __debugbreak', '#define @() ((void)0)')}

// The kernel's own accesses to its objects, which race with nothing and get no row in a report.
#define __get(field) ((typeof(field))__k_get(&(field), sizeof(field)))
#define __set(field, value) ((void)__k_set(&(field), sizeof(field), (ULONGLONG)(value)))
`;
