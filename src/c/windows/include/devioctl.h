/* How an I/O control code is put together. */

#define CTL_CODE(type, function, method, access) \
  ((ULONG)(type) << 16 | (access) << 14 | (function) << 2 | (method))

#define METHOD_FROM_CTL_CODE(code) ((ULONG)(code) & 3)
#define DEVICE_TYPE_FROM_CTL_CODE(code) ((ULONG)(code) >> 16)

#define METHOD_BUFFERED 0
#define METHOD_IN_DIRECT 1
#define METHOD_OUT_DIRECT 2
#define METHOD_NEITHER 3
#define FILE_ANY_ACCESS 0
#define FILE_READ_ACCESS 1
#define FILE_WRITE_ACCESS 2
#define FILE_SPECIAL_ACCESS 0
#define FILE_READ_DATA 1
#define FILE_WRITE_DATA 2

#define FILE_DEVICE_NULL 0x15
#define FILE_DEVICE_UNKNOWN 0x22
#define FILE_DEVICE_SECURE_OPEN 0x100
