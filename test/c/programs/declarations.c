/* Names, specifiers, attributes and layout. */
#include <stdio.h>

typedef int T, retry;
typedef struct node { T T; struct node *next; } node;
int typedef late_t;
const struct unused { int a; };
typedef struct nameless { int a; };
static count = 3;
static twice(int n) { return 2 * n; }
struct sloppy { int a;; int b };
int renamed asm("other_name") = 4;
static int (parenthesised)(int T) { return T * 2; }
static int (*pick(int which))(int) { return which ? twice : parenthesised; }
static int first(int a[static 1], int (*)(int));
static int first(int a[const 1], int (*f)(int)) { return f(a[0]); }
long unsigned static int long scattered = 5;
__extension__ typedef __signed__ char tiny;
enum { LOW, HIGH, } level = HIGH;
enum __attribute__((packed)) small { ONE = 1 };
struct old { int a, b; } old = { b: 2, a: 1 };

struct __attribute__((packed)) tight { char c; int i; };
struct loose { char c; int i __attribute__((packed)); short s __attribute__((aligned(8))); };
struct wide { char c; } __attribute__((aligned(2 * sizeof(long))));
struct bits { char c; unsigned a : 4, : 3, b : 20; char d; };
struct squeezed { unsigned a : 5; unsigned b : 30; unsigned char c : 2; } __attribute__((packed));
struct lined { char c; _Alignas(8) char d; _Alignas(T) char e; };
#pragma pack(push, 2)
struct two { char c; long l; };
#pragma pack(pop)
struct after { char c; long l; };
static struct squeezed squeezed = { 17, 0x2aaaaaaa, 3 };

#define kind(x) _Generic((x), char: 1, signed char: 2, long: 3, long long: 4, unsigned long: 5, \
  const char *: 6, char *: 7, struct old: 8, default: 0)

#define DEPTH 4
#pragma push_macro("DEPTH")
#undef DEPTH
#define DEPTH 9
static int pushed = DEPTH;
#pragma pop_macro("DEPTH")

struct pair { _Static_assert(1, ""); int a<:2:>; };
static struct pair made(void) <% return (struct pair){ { [0] 1, [1] = 2 } }; %>
static struct flexible { int n; short rest[]; } flexible = { 3, { 4, 5, 6 } };
struct [[gnu::packed]] bracketed { char c; [[maybe_unused]] int i; };
union either { int i; char c[8]; };

static void shadows(void) {
  T a = 2, b = (T)-1;
  {
    int T = 3, retry;
    retry = T * a;
    T * a;
    printf("%d %d %d\n", (T) - 1, retry, (int)sizeof(T));
  }
  {
    typedef char a;
    a c = (a)-1;
    printf("%d %d\n", (int)sizeof(a), c);
  }
  node node = { .T = a * b };
  for (T T = 0; T < 1; T++) goto retry;
  printf("skipped\n");
retry:
  printf("%d %d\n", node.T, ({ a * b; }));
}

int main(void) {
  int one[] = { 1 };
  register i = 2;
  late_t late = count;
  shadows();
  printf("%d %d %d %d %d\n", late, pick(0)(renamed), first(one, twice), (int)scattered, i);
  printf("%d %d %d %d\n", (tiny)200, level, old.a * 10 + old.b, (int)sizeof(enum small));
  printf("%d %d %d %d %d %d %d %d\n", (int)sizeof(struct tight), (int)sizeof(struct loose),
         (int)sizeof(struct wide), (int)sizeof(struct bits), (int)sizeof(struct squeezed),
         (int)sizeof(struct lined), (int)sizeof(struct two), (int)sizeof(struct after));
  struct bits bits = { 1, 2, 3, 4 }, *p = &bits;
  p->b = -1, squeezed.b++;
  printf("%d %d %d %d ", p->c, p->a, p->b, p->d);
  printf("%d %x %d\n", squeezed.a, squeezed.b, squeezed.c);
  printf("%d %d %d %d %d %d %d %d %d\n", kind(bits.c), kind((tiny)1), kind(1L), kind(1L + 1LL),
         kind(sizeof i), kind((const char *)0), kind("text"), kind(old), kind('c'));
  printf("%d %d %d %d\n", pushed, DEPTH, __builtin_choose_expr(1, 5, "no"), (int)(i * 1E3L - 0.5));
  printf("%d %d %d %d %d %d\n", made().a[1], flexible.rest[2], (int)sizeof(struct bracketed),
         ((union either)-i).i, (int)__alignof__(bits.d), (int)sizeof(U"a"));
#line 500 "renamed.c"
  printf("%d %s %s\n", __LINE__, __FILE__, __FUNCTION__);
  return 0;
}
