/* Arithmetic on the bits and bytes of a word. */

#define BIT(index) (1ul << (index))
#define BIT_ULL(index) (1ull << (index))
#define GENMASK(high, low) (~0ul >> (63 - (high)) & ~0ul << (low))
#define GENMASK_ULL(high, low) (~0ull >> (63 - (high)) & ~0ull << (low))
#define lower_32_bits(value) ((u32)(value))
#define upper_32_bits(value) ((u32)((u64)(value) >> 32))
#define lower_16_bits(value) ((u16)(value))
#define upper_16_bits(value) ((u16)((value) >> 16))

#define __lowest_of(mask) ((mask) & -(mask))
#define FIELD_GET(mask, word) ((typeof(mask))(((word) & (mask)) / __lowest_of(mask)))
#define FIELD_PREP(mask, value) ((typeof(mask))(value) * __lowest_of(mask) & (mask))
#define FIELD_MAX(mask) ((mask) / __lowest_of(mask))
#define FIELD_FIT(mask, value) ((value) <= FIELD_MAX(mask))

// These are constants if their operands are.
#define ilog2(value) (__bit_length((u64)(value)) - 1)
#define roundup_pow_of_two(value) (1ul << __bit_length((unsigned long)(value) - 1))
#define rounddown_pow_of_two(value) (1ul << ilog2(value))
#define order_base_2(value) __bit_length((u64)((value) ?: 1) - 1)
#define hweight8(word) ((unsigned)__bit_count((u8)(word)))
#define hweight16(word) ((unsigned)__bit_count((u16)(word)))
#define hweight32(word) ((unsigned)__bit_count((u32)(word)))
#define hweight64(word) ((unsigned long)__bit_count((u64)(word)))
#define hweight_long(word) hweight64(word)
#define is_power_of_2(value) (hweight64(value) == 1)

int fls64(u64 word) { return __bit_length(word); }
int fls(unsigned word) { return __bit_length(word); }
int ffs(int word) { return fls(word & -word); }
unsigned long __fls(unsigned long word) { return fls64(word) - 1; }
unsigned long __ffs(unsigned long word) { return __fls(word & -word); }
unsigned long ffz(unsigned long word) { return __ffs(~word); }
int get_order(unsigned long bytes) { return fls64((bytes - 1) >> PAGE_SHIFT); }
u32 rol32(u32 word, unsigned by) { return word << (by & 31) | word >> (-by & 31); }
u32 ror32(u32 word, unsigned by) { return rol32(word, -by); }
s32 sign_extend32(u32 value, int top) { return (s32)(value << (31 - top)) >> (31 - top); }

#define swab16(word) ((u16)(__reversed((u16)(word)) >> 48))
#define swab32(word) ((u32)(__reversed((u32)(word)) >> 32))
#define swab64(word) __reversed((u64)(word))

#define cpu_to_le16(word) ((u16)(word))
#define le16_to_cpu(word) ((u16)(word))
#define cpu_to_be16(word) swab16(word)
#define be16_to_cpu(word) swab16(word)
#define cpu_to_le32(word) ((u32)(word))
#define le32_to_cpu(word) ((u32)(word))
#define cpu_to_be32(word) swab32(word)
#define be32_to_cpu(word) swab32(word)
#define cpu_to_le64(word) ((u64)(word))
#define le64_to_cpu(word) ((u64)(word))
#define cpu_to_be64(word) swab64(word)
#define be64_to_cpu(word) swab64(word)
#define htons(word) swab16(word)
#define ntohs(word) swab16(word)
#define htonl(word) swab32(word)
#define ntohl(word) swab32(word)
