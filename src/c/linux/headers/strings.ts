/** The string functions that Linux adds to those of standard C. */

const parser = (name: string, type: string): string => `
int kstrto${name}(const char *text, unsigned base, ${type} *result) {
  char *end;
  bool negative = (${type})-1 < 0 && *text == '-';
  const char *digits = text + (negative || *text == '+');
  long value = simple_strtoul(digits, &end, base);
  if (end == digits || end[*end == '\\n']) return -EINVAL;
  if (negative) value = -value;
  if ((${type})value != value) return -ERANGE;
  *result = value;
  return 0;
}
int kstrto${name}_from_user(const char *from, size_t size, unsigned base, ${type} *result) {
  char text[24] = "";
  copy_from_user(text, from, min(size, sizeof text - 1));
  return kstrto${name}(text, base, result);
}`;

const PARSERS = Object.entries({
  int: 'int',
  uint: 'unsigned',
  l: 'long',
  ul: 'unsigned long',
  ll: 'long',
  ull: 'u64',
  u8: 'u8',
  u16: 'u16',
  u32: 'u32',
  u64: 'u64',
  s32: 's32',
});

export const STRINGS = String.raw`
int __put_within(char *to, size_t size, __value text) {
  size_t length = __k_put_text(to, size, text);
  return length < size ? length : size ? size - 1 : 0;
}
#define scnprintf(to, size, ...) __put_within(to, size, __format(__VA_ARGS__))
#define sscanf(text, format, ...) ((int)__k_sscanf((__value)(text), (__value)(format), ##__VA_ARGS__))
ssize_t strscpy(char *to, const char *from, size_t size) {
  size_t length = strnlen(from, size), kept = length < size ? length : size - 1;
  if (!size) return -E2BIG;
  ((char *)memcpy(to, from, kept))[kept] = 0;
  return length < size ? length : -E2BIG;
}
size_t strlcpy(char *to, const char *from, size_t size) { strscpy(to, from, size); return strlen(from); }
size_t strlcat(char *to, const char *from, size_t size) {
  size_t used = strlen(to);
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
char *skip_spaces(const char *text) { while (isspace(*text)) text++; return (char *)text; }
char *strim(char *text) {
  for (size_t length = strlen(text); length && isspace(text[length - 1]); ) text[--length] = 0;
  return skip_spaces(text);
}
bool sysfs_streq(const char *left, const char *right) {
  while (*left && *left == *right) left++, right++;
  return !left[*left == '\n'] && !right[*right == '\n'];
}
unsigned long simple_strtoul(const char *text, char **end, unsigned base) {
  unsigned long value = 0;
  if ((base == 0 || base == 16) && text[0] == '0' && tolower(text[1]) == 'x') text += 2, base = 16;
  if (base == 0) base = text[0] == '0' ? 8 : 10;
  for (;; text++) {
    int c = tolower(*text);
    unsigned digit = isdigit(c) ? c - '0' : islower(c) ? c - 'a' + 10 : base;
    if (digit >= base) break;
    value = value * base + digit;
  }
  if (end) *end = (char *)text;
  return value;
}
long simple_strtol(const char *text, char **end, unsigned base) {
  return *text == '-' ? -simple_strtoul(text + 1, end, base) : simple_strtoul(text, end, base);
}
${PARSERS.map(([name, type]) => parser(name, type)).join('')}
`;
