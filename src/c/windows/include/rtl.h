/* The run-time library: memory, counted strings and random numbers. */

#define RtlZeroMemory(to, size) ((void)memset(to, 0, size))
#define RtlSecureZeroMemory RtlZeroMemory
#define RtlFillMemory(to, size, byte) ((void)memset(to, byte, size))
#define RtlCopyMemory(to, from, size) ((void)memcpy(to, from, size))
#define RtlMoveMemory(to, from, size) ((void)memmove(to, from, size))
#define RtlCopyBytes(to, from, size) ((void)memcpy(to, from, size))
#define RtlEqualMemory(left, right, size) (!memcmp(left, right, size))

size_t wcslen(PCWSTR text) {
  size_t length = 0;
  while (text[length]) length++;
  return length;
}

typedef struct _UNICODE_STRING {
  USHORT Length, MaximumLength;
  PWSTR Buffer;
} UNICODE_STRING, *PUNICODE_STRING;

typedef const UNICODE_STRING *PCUNICODE_STRING;
#define RTL_CONSTANT_STRING(text) { sizeof(text) - sizeof((text)[0]), sizeof(text), (PWSTR)(text) }

void RtlInitUnicodeString(PUNICODE_STRING string, PCWSTR text) {
  __up_to(DISPATCH_LEVEL, RtlInitUnicodeString);
  USHORT length = text ? 2 * wcslen(text) : 0;
  *string = (UNICODE_STRING){ length, text ? length + 2 : 0, (PWSTR)text };
}

// A seed that threads share only gives other random numbers, so it races with nothing.
#define __seeded(name, seed) \
  __random((__up_to(APC_LEVEL, name), __k_peek(seed, sizeof(ULONG)), 0x7fffffff))
#define RtlRandom(seed) __seeded(RtlRandom, seed)
#define RtlRandomEx(seed) __seeded(RtlRandomEx, seed)
