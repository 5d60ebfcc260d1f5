/* The integer types of x86-64, bool and NULL. */

typedef unsigned char u8, __u8, uint8_t, u_int8_t;
typedef signed char s8, __s8, int8_t;

typedef unsigned short u16, __u16, uint16_t, u_int16_t, __le16, __be16;
typedef signed short s16, __s16, int16_t;

typedef unsigned int u32, __u32, uint32_t, u_int32_t, __le32, __be32;
typedef signed int s32, __s32, int32_t;

typedef unsigned long long u64, __u64, uint64_t, u_int64_t, __le64, __be64;
typedef signed long long s64, __s64, int64_t;

typedef _Bool bool;

typedef unsigned long size_t, ulong, u_long, uintptr_t, kernel_ulong_t, irq_hw_number_t;
typedef unsigned long long dma_addr_t, phys_addr_t, resource_size_t, sector_t;
typedef long long loff_t, time64_t, ktime_t;
typedef long ssize_t, off_t, ptrdiff_t, intptr_t, time_t, clock_t;
typedef unsigned uint, u_int, gfp_t, dev_t, fmode_t, mode_t, uid_t, gid_t, __poll_t;
typedef unsigned short ushort, u_short, umode_t;
typedef unsigned char u_char, unchar;
typedef int pid_t;
enum { false, true };
#define NULL ((void *)0)
