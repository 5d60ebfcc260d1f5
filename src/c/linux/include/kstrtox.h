/* Reading numbers from strings. */

// Reads digits up to the first that is none, and gives where that is.
struct __digits { const char *start, *end; u64 value; bool overflows; };

struct __digits __read_digits(const char *text, unsigned base) {
  bool hex = (base == 0 || base == 16) && text[0] == '0' && tolower(text[1]) == 'x';
  if (hex && (base || isxdigit(text[2]))) text += 2, base = 16;
  if (base == 0) base = text[0] == '0' ? 8 : 10;
  struct __digits read = { text, text };
  for (int digit; (digit = hex_to_bin(*read.end)) >= 0 && digit < base; read.end++) {
    read.overflows |= read.value > (U64_MAX - digit) / base;
    read.value = read.value * base + digit;
  }
  return read;
}

unsigned long simple_strtoul(const char *text, char **end, unsigned base) {
  struct __digits read = __read_digits(text, base);
  if (end) *end = (char *)read.end;
  return read.value;
}

long simple_strtol(const char *text, char **end, unsigned base) {
  return *text == '-' ? -simple_strtoul(text + 1, end, base) : simple_strtoul(text, end, base);
}

#define simple_strtoull simple_strtoul
#define simple_strtoll simple_strtol

// The whole text must be one number, perhaps with a newline. `least` is 0 for an unsigned type.
struct __number { int error; u64 value; };

struct __number __read_number(const char *text, unsigned base, s64 least, u64 most) {
  bool negative = least && *text == '-';
  struct __digits read = __read_digits(text + (negative || *text == '+'), base);
  if (read.overflows) return (struct __number){ -ERANGE };
  if (read.end == read.start || read.end[*read.end == '\n']) return (struct __number){ -EINVAL };
  if (read.value > (negative ? -(u64)least : most)) return (struct __number){ -ERANGE };
  return (struct __number){ 0, negative ? -read.value : read.value };
}

#define __convert(least, most) \
  struct __number number = __read_number(text, base, least, most); \
  if (!number.error) *result = number.value; \
  return number.error

#define __from_user(convert, ...) \
  ({ \
    char text[68] = ""; \
    copy_from_user(text, from, min(size, sizeof text - 1)) ? -EFAULT : convert(text, __VA_ARGS__); \
  })

#ifdef __LINUX_2_6_31
int strict_strtoul(const char *text, unsigned base, unsigned long *result) { __convert(0, U64_MAX); }
int strict_strtol(const char *text, unsigned base, long *result) { __convert(S64_MIN, S64_MAX); }
#endif

int kstrtoint(const char *text, unsigned base, int *result) { __convert(S32_MIN, S32_MAX); }
int kstrtouint(const char *text, unsigned base, unsigned *result) { __convert(0, U32_MAX); }
int kstrtol(const char *text, unsigned base, long *result) { __convert(S64_MIN, S64_MAX); }
int kstrtoul(const char *text, unsigned base, unsigned long *result) { __convert(0, U64_MAX); }
int kstrtoll(const char *text, unsigned base, long long *result) { __convert(S64_MIN, S64_MAX); }
int kstrtoull(const char *text, unsigned base, unsigned long long *result) { __convert(0, U64_MAX); }
int kstrtou8(const char *text, unsigned base, u8 *result) { __convert(0, U8_MAX); }
int kstrtos8(const char *text, unsigned base, s8 *result) { __convert(S8_MIN, S8_MAX); }
int kstrtou16(const char *text, unsigned base, u16 *result) { __convert(0, U16_MAX); }
int kstrtos16(const char *text, unsigned base, s16 *result) { __convert(S16_MIN, S16_MAX); }
int kstrtou32(const char *text, unsigned base, u32 *result) { __convert(0, U32_MAX); }
int kstrtos32(const char *text, unsigned base, s32 *result) { __convert(S32_MIN, S32_MAX); }
int kstrtou64(const char *text, unsigned base, u64 *result) { __convert(0, U64_MAX); }
int kstrtos64(const char *text, unsigned base, s64 *result) { __convert(S64_MIN, S64_MAX); }

int kstrtobool(const char *text, bool *result) {
  int first = text ? tolower(text[0]) : 0, second = first == 'o' ? tolower(text[1]) : 0;
  if (first == 'y' || first == 't' || first == '1' || second == 'n') return *result = true, 0;
  if (first == 'n' || first == 'f' || first == '0' || second == 'f') return *result = false, 0;
  return -EINVAL;
}

int kstrtobool_from_user(const char *from, size_t size, bool *result) {
  return __from_user(kstrtobool, result);
}

int kstrtoint_from_user(const char *from, size_t size, unsigned base, int *result) {
  return __from_user(kstrtoint, base, result);
}

int kstrtouint_from_user(const char *from, size_t size, unsigned base, unsigned *result) {
  return __from_user(kstrtouint, base, result);
}

int kstrtol_from_user(const char *from, size_t size, unsigned base, long *result) {
  return __from_user(kstrtol, base, result);
}

int kstrtoul_from_user(const char *from, size_t size, unsigned base, unsigned long *result) {
  return __from_user(kstrtoul, base, result);
}

int kstrtoll_from_user(const char *from, size_t size, unsigned base, long long *result) {
  return __from_user(kstrtoll, base, result);
}

int kstrtoull_from_user(const char *from, size_t size, unsigned base, unsigned long long *result) {
  return __from_user(kstrtoull, base, result);
}

int kstrtou8_from_user(const char *from, size_t size, unsigned base, u8 *result) {
  return __from_user(kstrtou8, base, result);
}

int kstrtos8_from_user(const char *from, size_t size, unsigned base, s8 *result) {
  return __from_user(kstrtos8, base, result);
}

int kstrtou16_from_user(const char *from, size_t size, unsigned base, u16 *result) {
  return __from_user(kstrtou16, base, result);
}

int kstrtos16_from_user(const char *from, size_t size, unsigned base, s16 *result) {
  return __from_user(kstrtos16, base, result);
}

int kstrtou32_from_user(const char *from, size_t size, unsigned base, u32 *result) {
  return __from_user(kstrtou32, base, result);
}

int kstrtos32_from_user(const char *from, size_t size, unsigned base, s32 *result) {
  return __from_user(kstrtos32, base, result);
}

int kstrtou64_from_user(const char *from, size_t size, unsigned base, u64 *result) {
  return __from_user(kstrtou64, base, result);
}

int kstrtos64_from_user(const char *from, size_t size, unsigned base, s64 *result) {
  return __from_user(kstrtos64, base, result);
}
