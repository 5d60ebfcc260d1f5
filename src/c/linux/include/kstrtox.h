/* Reading numbers from strings. */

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

int kstrtoint(const char *text, unsigned base, int *result) {
  char *end;
  bool negative = (int)-1 < 0 && *text == '-';
  const char *digits = text + (negative || *text == '+');
  long value = simple_strtoul(digits, &end, base);
  if (end == digits || end[*end == '\n']) return -EINVAL;
  if (negative) value = -value;
  if ((int)value != value) return -ERANGE;
  *result = value;
  return 0;
}

int kstrtoint_from_user(const char *from, size_t size, unsigned base, int *result) {
  char text[24] = "";
  copy_from_user(text, from, min(size, sizeof text - 1));
  return kstrtoint(text, base, result);
}

int kstrtouint(const char *text, unsigned base, unsigned *result) {
  char *end;
  bool negative = (unsigned)-1 < 0 && *text == '-';
  const char *digits = text + (negative || *text == '+');
  long value = simple_strtoul(digits, &end, base);
  if (end == digits || end[*end == '\n']) return -EINVAL;
  if (negative) value = -value;
  if ((unsigned)value != value) return -ERANGE;
  *result = value;
  return 0;
}

int kstrtouint_from_user(const char *from, size_t size, unsigned base, unsigned *result) {
  char text[24] = "";
  copy_from_user(text, from, min(size, sizeof text - 1));
  return kstrtouint(text, base, result);
}

int kstrtol(const char *text, unsigned base, long *result) {
  char *end;
  bool negative = (long)-1 < 0 && *text == '-';
  const char *digits = text + (negative || *text == '+');
  long value = simple_strtoul(digits, &end, base);
  if (end == digits || end[*end == '\n']) return -EINVAL;
  if (negative) value = -value;
  if ((long)value != value) return -ERANGE;
  *result = value;
  return 0;
}

int kstrtol_from_user(const char *from, size_t size, unsigned base, long *result) {
  char text[24] = "";
  copy_from_user(text, from, min(size, sizeof text - 1));
  return kstrtol(text, base, result);
}

int kstrtoul(const char *text, unsigned base, unsigned long *result) {
  char *end;
  bool negative = (unsigned long)-1 < 0 && *text == '-';
  const char *digits = text + (negative || *text == '+');
  long value = simple_strtoul(digits, &end, base);
  if (end == digits || end[*end == '\n']) return -EINVAL;
  if (negative) value = -value;
  if ((unsigned long)value != value) return -ERANGE;
  *result = value;
  return 0;
}

int kstrtoul_from_user(const char *from, size_t size, unsigned base, unsigned long *result) {
  char text[24] = "";
  copy_from_user(text, from, min(size, sizeof text - 1));
  return kstrtoul(text, base, result);
}

int kstrtoll(const char *text, unsigned base, long *result) {
  char *end;
  bool negative = (long)-1 < 0 && *text == '-';
  const char *digits = text + (negative || *text == '+');
  long value = simple_strtoul(digits, &end, base);
  if (end == digits || end[*end == '\n']) return -EINVAL;
  if (negative) value = -value;
  if ((long)value != value) return -ERANGE;
  *result = value;
  return 0;
}

int kstrtoll_from_user(const char *from, size_t size, unsigned base, long *result) {
  char text[24] = "";
  copy_from_user(text, from, min(size, sizeof text - 1));
  return kstrtoll(text, base, result);
}

int kstrtoull(const char *text, unsigned base, u64 *result) {
  char *end;
  bool negative = (u64)-1 < 0 && *text == '-';
  const char *digits = text + (negative || *text == '+');
  long value = simple_strtoul(digits, &end, base);
  if (end == digits || end[*end == '\n']) return -EINVAL;
  if (negative) value = -value;
  if ((u64)value != value) return -ERANGE;
  *result = value;
  return 0;
}

int kstrtoull_from_user(const char *from, size_t size, unsigned base, u64 *result) {
  char text[24] = "";
  copy_from_user(text, from, min(size, sizeof text - 1));
  return kstrtoull(text, base, result);
}

int kstrtou8(const char *text, unsigned base, u8 *result) {
  char *end;
  bool negative = (u8)-1 < 0 && *text == '-';
  const char *digits = text + (negative || *text == '+');
  long value = simple_strtoul(digits, &end, base);
  if (end == digits || end[*end == '\n']) return -EINVAL;
  if (negative) value = -value;
  if ((u8)value != value) return -ERANGE;
  *result = value;
  return 0;
}

int kstrtou8_from_user(const char *from, size_t size, unsigned base, u8 *result) {
  char text[24] = "";
  copy_from_user(text, from, min(size, sizeof text - 1));
  return kstrtou8(text, base, result);
}

int kstrtou16(const char *text, unsigned base, u16 *result) {
  char *end;
  bool negative = (u16)-1 < 0 && *text == '-';
  const char *digits = text + (negative || *text == '+');
  long value = simple_strtoul(digits, &end, base);
  if (end == digits || end[*end == '\n']) return -EINVAL;
  if (negative) value = -value;
  if ((u16)value != value) return -ERANGE;
  *result = value;
  return 0;
}

int kstrtou16_from_user(const char *from, size_t size, unsigned base, u16 *result) {
  char text[24] = "";
  copy_from_user(text, from, min(size, sizeof text - 1));
  return kstrtou16(text, base, result);
}

int kstrtou32(const char *text, unsigned base, u32 *result) {
  char *end;
  bool negative = (u32)-1 < 0 && *text == '-';
  const char *digits = text + (negative || *text == '+');
  long value = simple_strtoul(digits, &end, base);
  if (end == digits || end[*end == '\n']) return -EINVAL;
  if (negative) value = -value;
  if ((u32)value != value) return -ERANGE;
  *result = value;
  return 0;
}

int kstrtou32_from_user(const char *from, size_t size, unsigned base, u32 *result) {
  char text[24] = "";
  copy_from_user(text, from, min(size, sizeof text - 1));
  return kstrtou32(text, base, result);
}

int kstrtou64(const char *text, unsigned base, u64 *result) {
  char *end;
  bool negative = (u64)-1 < 0 && *text == '-';
  const char *digits = text + (negative || *text == '+');
  long value = simple_strtoul(digits, &end, base);
  if (end == digits || end[*end == '\n']) return -EINVAL;
  if (negative) value = -value;
  if ((u64)value != value) return -ERANGE;
  *result = value;
  return 0;
}

int kstrtou64_from_user(const char *from, size_t size, unsigned base, u64 *result) {
  char text[24] = "";
  copy_from_user(text, from, min(size, sizeof text - 1));
  return kstrtou64(text, base, result);
}

int kstrtos32(const char *text, unsigned base, s32 *result) {
  char *end;
  bool negative = (s32)-1 < 0 && *text == '-';
  const char *digits = text + (negative || *text == '+');
  long value = simple_strtoul(digits, &end, base);
  if (end == digits || end[*end == '\n']) return -EINVAL;
  if (negative) value = -value;
  if ((s32)value != value) return -ERANGE;
  *result = value;
  return 0;
}

int kstrtos32_from_user(const char *from, size_t size, unsigned base, s32 *result) {
  char text[24] = "";
  copy_from_user(text, from, min(size, sizeof text - 1));
  return kstrtos32(text, base, result);
}
