/* The compiler, architecture and version that a driver is built for. */

#define _WIN32 1
#define _WIN64 1
#define _AMD64_ 1
#define _M_AMD64 1
#define _M_X64 1
#define _KERNEL_MODE 1
#define DBG 1
#define _MSC_VER 1900
#define _WIN32_WINNT 0x0601
#define NTDDI_WINXP 0x05010000
#define NTDDI_VISTA 0x06000000
#define NTDDI_WIN7 0x06010000
#define NTDDI_WIN8 0x06020000
#define NTDDI_VERSION NTDDI_WIN7
