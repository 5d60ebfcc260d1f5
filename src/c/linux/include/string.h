/* The string functions that Linux adds to those of standard C. */

int __put_within(char *to, size_t size, __value text) {
  size_t length = __k_put_text(to, size, text);
  return length < size ? length : size ? size - 1 : 0;
}

#define scnprintf(to, size, ...) __put_within(to, size, __format(__VA_ARGS__))
#define sscanf(text, format, ...) \
  ((int)__k_sscanf((__value)(text), (__value)(format), ##__VA_ARGS__))

// The size may be left out if the destination is an array.
#define __sized(copy, to, from, size, ...) copy(to, from, size)
#define strscpy(to, from, ...) __sized(sized_strscpy, to, from, ##__VA_ARGS__, sizeof(to))
#define strscpy_pad(to, from, ...) __sized(sized_strscpy_pad, to, from, ##__VA_ARGS__, sizeof(to))

ssize_t sized_strscpy(char *to, const char *from, size_t size) {
  size_t length = strnlen(from, size), kept = length < size ? length : size - 1;
  if (!size) return -E2BIG;
  ((char *)memcpy(to, from, kept))[kept] = 0;
  return length < size ? length : -E2BIG;
}

ssize_t sized_strscpy_pad(char *to, const char *from, size_t size) {
  ssize_t length = sized_strscpy(to, from, size);
  if (length >= 0) memset(to + length, 0, size - length);
  return length;
}

size_t strlcpy(char *to, const char *from, size_t size) {
  strscpy(to, from, size);
  return strlen(from);
}

size_t strlcat(char *to, const char *from, size_t size) {
  size_t used = strlen(to);
  if (used >= size) __k_fail(__text("assertion"), __text("gives strlcat() a string that fills its buffer"));
  return used + strlcpy(to + used, from, size - used);
}

int strncasecmp(const char *left, const char *right, size_t limit) {
  while (limit--) {
    int a = tolower(*left++), b = tolower(*right++);
    if (a != b || !a) return a - b;
  }
  return 0;
}

int strcasecmp(const char *left, const char *right) { return strncasecmp(left, right, -1); }

char *strsep(char **rest, const char *stops) {
  char *start = *rest, *end = start ? start + strcspn(start, stops) : NULL;
  *rest = end && *end ? (*end = 0, end + 1) : NULL;
  return start;
}

char *skip_spaces(const char *text) {
  while (isspace(*text)) text++;
  return (char *)text;
}

char *strim(char *text) {
  for (size_t length = strlen(text); length && isspace(text[length - 1]); ) text[--length] = 0;
  return skip_spaces(text);
}

bool sysfs_streq(const char *left, const char *right) {
  while (*left && *left == *right) left++, right++;
  return !left[*left == '\n'] && !right[*right == '\n'];
}

#define strstrip(text) strim(text)
#define memzero_explicit(to, size) ((void)memset(to, 0, size))
bool strstarts(const char *text, const char *prefix) { return !strncmp(text, prefix, strlen(prefix)); }
char *strnchr(const char *text, size_t limit, int wanted) {
  size_t length = strnlen(text, limit);
  return memchr(text, wanted, length + (length < limit));
}

char *strreplace(char *text, char old, char new) {
  for (char *at = text; *at; at++)
    if (*at == old) *at = new;
  return text;
}

void *memchr_inv(const void *in, int byte, size_t size) {
  for (unsigned char *at = (void *)in; size--; at++)
    if (*at != (unsigned char)byte) return at;
  return NULL;
}

int hex_to_bin(unsigned char c) { return isdigit(c) ? c - '0' : isxdigit(c) ? tolower(c) - 'a' + 10 : -1; }
const char *str_on_off(bool value) { return value ? "on" : "off"; }
const char *str_yes_no(bool value) { return value ? "yes" : "no"; }
const char *str_true_false(bool value) { return value ? "true" : "false"; }
const char *str_enabled_disabled(bool value) { return value ? "enabled" : "disabled"; }
