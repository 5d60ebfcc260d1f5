#include <stdio.h>

typedef struct node node;
struct node { node *next; int value; };
typedef int (*operation)(int, int), number;
typedef int binary(int, int);
enum colour { RED, GREEN = 5, BLUE };

static int add(int a, int b) { return a + b; }
static int subtract(int, int);
static const struct { const char *name; operation apply; } operations[] = {
	{ "add", add }, { .apply = &subtract, .name = "sub" "tract" },
};
static int subtract(int a, int b) { return a - b; }
static binary *pick(int index) { return operations[index].apply; }

struct outer {
	char tag;
	union { struct { short low, high; }; int both; };
	long wide[2][2];
	unsigned : 3, flag : 1;
	char text[];
};
struct tight { char a; int b; } __attribute__((packed));

static int grid[][2] = { 1, 2, { 3 }, 4 }, spread[6] = { [1 ... 3] = 7, 8 };
static char word[] = "tab\t\x41\101", *cursor = word + 1;
static node last = { 0, 2 }, first = { &last, 1 };

static int counter(void) { static int calls = 10; return calls++; }
static int factorial(int n) { return n < 2 ? 1 : n * factorial(n - 1); }
static void swap(int *a, int *b) { typeof(*a) held = *a; *a = *b; *b = held; }
static int twice(int n) { int *self = &n; *self *= 2; return n; }

static int classify(int n)
{
	switch (n) {
	case 1 ... 3: return 1;
	default: n = 100;
	case 'a': { int extra = 1; n += extra; break; }
	case -1: goto out;
	}
	do { if (n > 100) continue; n++; } while (0);
out:
	return n;
}

int main(void)
{
	int a = 3, b = 4, numbers[3] = { 5 };
	enum colour colour = BLUE;
	struct outer outer = { 'x', .low = 1, 2, .wide[1] = { 8, 9 } };
	node *n = &(node){ &first, 0 };
	char buffer[8] = "ab";
	__auto_type wide = 1L << 40;

	swap(&a, &b);
	printf("%d %d %d %d %d\n", a, b, (a) - b, (a) * (b), (a) & b);
	printf("%d %d %zu\n", (number) - 1, (int)sizeof(a), sizeof(numbers[0]) + sizeof wide);
	for (unsigned i = 0; i < sizeof operations / sizeof *operations; i++)
		printf("%s %d %d\n", operations[i].name, operations[i].apply(7, 2), (*pick(i))(1, 2));
	printf("%d %x %ld %zu %zu\n", colour, outer.both, outer.wide[1][1], sizeof outer, sizeof(struct tight));
	printf("%zu %d %d %d %d\n", sizeof grid, grid[1][1], grid[2][0], spread[3], spread[4]);
	printf("%s|%zu|%c|%s|%d\n", word, sizeof word, *cursor, buffer, numbers[2] + 0[numbers]);
	while ((n = n->next))
		printf("%d %s\n", n->value, __func__);
	counter();
	printf("%d %d %d\n", counter(), factorial(10), twice(21));
	printf("%d %d %d %d\n", classify(2), classify(9), classify('a'), classify(-1));
	printf("%d %d %d\n", ({ int a = 2; a * b; }), 0 ?: 9, (a++, a));
	printf("%d %d\n", 'ab', (int)(long)&((struct outer *)0)->wide[1]);
	printf("[%5d|%-5d|%05d|%+d|% d|%.3d|%#x|%#o|%X|%hhd|%hu|%%]\n", 42, 42, -42, 1, 1, 7, 255, 8, 171, 200, -1);
	printf("[%8s|%-8s|%.2s|%*d|%-*d|%.*s|%lu|%lld]\n", "ab", "ab", "abc", 4, 1, 4, 1, 1, "xyz", -1L, -1LL);
	return 0;
}
