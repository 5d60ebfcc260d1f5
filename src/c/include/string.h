/* The string and character functions of standard C. Each kernel defines size_t for them. */

void *memset(void *to, int byte, size_t size) {
  __k_memset(to, byte, size);
  return to;
}

void *memcpy(void *to, const void *from, size_t size) {
  __k_memcpy(to, from, size);
  return to;
}

void *memmove(void *to, const void *from, size_t size) { return memcpy(to, from, size); }

int memcmp(const void *left, const void *right, size_t size) {
  for (const unsigned char *a = left, *b = right; size--; ) {
    int difference = *a++ - *b++;
    if (difference) return difference;
  }
  return 0;
}

void *memchr(const void *in, int byte, size_t size) {
  for (unsigned char *at = (void *)in; size--; at++)
    if (*at == (unsigned char)byte) return at;
  return 0;
}

size_t strnlen(const char *text, size_t limit) {
  size_t length = 0;
  while (length < limit && text[length]) length++;
  return length;
}

size_t strlen(const char *text) { return strnlen(text, -1); }

int strncmp(const char *left, const char *right, size_t limit) {
  while (limit--) {
    unsigned char a = *left++, b = *right++;
    if (a != b) return a < b ? -1 : 1;
    if (!a) break;
  }
  return 0;
}

int strcmp(const char *left, const char *right) { return strncmp(left, right, -1); }
char *strcpy(char *to, const char *from) { return memcpy(to, from, strlen(from) + 1); }

char *strncpy(char *to, const char *from, size_t size) {
  size_t length = strnlen(from, size);
  memset(to + length, 0, size - length);
  return memcpy(to, from, length);
}

char *strncat(char *to, const char *from, size_t limit) {
  size_t length = strnlen(from, limit);
  ((char *)memcpy(to + strlen(to), from, length))[length] = 0;
  return to;
}

char *strcat(char *to, const char *from) { return strncat(to, from, -1); }
char *strchr(const char *text, int wanted) { return memchr(text, wanted, strlen(text) + 1); }

char *strrchr(const char *text, int wanted) {
  for (size_t at = strlen(text) + 1; at--; )
    if (text[at] == (char)wanted) return (char *)text + at;
  return 0;
}

char *strstr(const char *text, const char *part) {
  for (size_t length = strlen(part); strncmp(text, part, length); text++)
    if (!*text) return 0;
  return (char *)text;
}

size_t strcspn(const char *text, const char *stops) {
  size_t length = 0;
  while (!strchr(stops, text[length])) length++;
  return length;
}

size_t strspn(const char *text, const char *allowed) {
  size_t length = 0;
  while (text[length] && strchr(allowed, text[length])) length++;
  return length;
}

char *strpbrk(const char *text, const char *stops) {
  text += strcspn(text, stops);
  return *text ? (char *)text : 0;
}

int isdigit(int c) { return c >= '0' && c <= '9'; }
int islower(int c) { return c >= 'a' && c <= 'z'; }
int isupper(int c) { return c >= 'A' && c <= 'Z'; }
int isalpha(int c) { return islower(c) || isupper(c); }
int isalnum(int c) { return isalpha(c) || isdigit(c); }
int isspace(int c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
int isprint(int c) { return c >= ' ' && c <= '~'; }
int isxdigit(int c) { return isdigit(c) || ((c | 32) >= 'a' && (c | 32) <= 'f'); }
int ispunct(int c) { return isprint(c) && c != ' ' && !isalnum(c); }
int tolower(int c) { return isupper(c) ? c + 32 : c; }
int toupper(int c) { return islower(c) ? c - 32 : c; }

#define sprintf(to, ...) ((int)__k_put_text(to, 0x7fffffff, __format(__VA_ARGS__)))
#define snprintf(to, size, ...) ((int)__k_put_text(to, (size_t)(size), __format(__VA_ARGS__)))
