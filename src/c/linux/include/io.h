/* Ports and registers. What is written goes nowhere, and what is read is a choice. */

struct resource { resource_size_t start, end; };
struct resource __granted;
struct resource *request_region() { return &__granted; }
struct resource *request_mem_region() { return &__granted; }
void release_region() {}
void release_mem_region() {}
void iounmap() {}
void *ioremap() { return (void *)0x800000; }
void *ioremap_nocache() { return (void *)0x800000; }

#define inb(where) ((void)(where), __random(1ul << 8))
#define inb_p(where) ((void)(where), __random(1ul << 8))
#define readb(where) ((void)(where), __random(1ul << 8))
#define ioread8(where) ((void)(where), __random(1ul << 8))
#define outb(value, where) ((void)(value), (void)(where))
#define outb_p(value, where) ((void)(value), (void)(where))
#define writeb(value, where) ((void)(value), (void)(where))
#define iowrite8(value, where) ((void)(value), (void)(where))

#define inw(where) ((void)(where), __random(1ul << 16))
#define readw(where) ((void)(where), __random(1ul << 16))
#define ioread16(where) ((void)(where), __random(1ul << 16))
#define outw(value, where) ((void)(value), (void)(where))
#define writew(value, where) ((void)(value), (void)(where))
#define iowrite16(value, where) ((void)(value), (void)(where))

#define inl(where) ((void)(where), __random(1ul << 32))
#define readl(where) ((void)(where), __random(1ul << 32))
#define ioread32(where) ((void)(where), __random(1ul << 32))
#define outl(value, where) ((void)(value), (void)(where))
#define writel(value, where) ((void)(value), (void)(where))
#define iowrite32(value, where) ((void)(value), (void)(where))
