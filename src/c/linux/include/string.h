/* The string functions that Linux adds to those of standard C. */

int __put_within(char *to, size_t size, __value text) {
  size_t length = __k_put_text(to, size, text);
  return length < size ? length : size ? size - 1 : 0;
}

#define scnprintf(to, size, ...) __put_within(to, size, __format(__VA_ARGS__))
#define sscanf(text, format, ...) \
  ((int)__k_sscanf((__value)(text), (__value)(format), ##__VA_ARGS__))

ssize_t strscpy(char *to, const char *from, size_t size) {
  size_t length = strnlen(from, size), kept = length < size ? length : size - 1;
  if (!size) return -E2BIG;
  ((char *)memcpy(to, from, kept))[kept] = 0;
  return length < size ? length : -E2BIG;
}

size_t strlcpy(char *to, const char *from, size_t size) {
  strscpy(to, from, size);
  return strlen(from);
}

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
