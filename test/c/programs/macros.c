#include <stdio.h>

#define STRING(x) #x
#define EXPANDED(...) STRING((__VA_ARGS__))
#define JOIN(a, b) a##b
#define THREE(a, b, c) a ## b ## c
#define SELF SELF + 1
#define PING(x) PONG(x) ping
#define PONG(x) PING(x) pong
#define CALL(f) f(2)
#define DOUBLE(x) ((x) * 2)
#define ALIAS DOUBLE
#define SAY(format, ...) printf(format "\n", ##__VA_ARGS__)
#define NAMED(format, rest...) printf(format "\n", ## rest)
#define MAYBE(a, ...) a __VA_OPT__(+ __VA_ARGS__)
#define NOTHING()
#define LONG_ONE(a, \
		 b) a /* over
		 lines */ - b
  #  define NEGATIVE -1

int main(void)
{
	SAY("%s", STRING(a  "b\n"   'c'+d));
	SAY("%s", EXPANDED(SELF, PING(1), JOIN(, x) JOIN(y, ) THREE(1, , 3) THREE(, , ) DOUBLE));
	SAY("%d %d %d", CALL(DOUBLE), ALIAS(DOUBLE(3)), JOIN(DOU, BLE)(5));
	SAY("bare") NOTHING();
	NAMED("bare");
	NAMED("%d %d %d", MAYBE(1), MAYBE(1, 2), LONG_ONE(5, NEGATIVE));
	SAY("%d %d", __LINE__,
#if defined(SELF) && !defined MISSING && (MISSING || 2 > 1) && -1 > 0u && (0 && 1 / 0 ? 0 : 'a' == 97)
	    1
#elif 1 / 0
	    2
#else
	    it's never read
#endif
	);
#undef DOUBLE
#ifndef DOUBLE
#if 0
#error skipped
#elif 1 << 3 == 8
	SAY("%s", EXPANDED(ALIAS(1)));
#endif
#endif
	return 0;
}
