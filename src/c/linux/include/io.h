/* Ports and registers. What is written goes nowhere, and what is read is a choice. */

struct resource {
  resource_size_t start, end;
  const char *name;
};

resource_size_t resource_size(const struct resource *region) {
  return region->end - region->start + 1;
}

#define __region(space, start, size) \
  __format("the %s region %#lx-%#lx", space, start, (start) + (size) - 1)

struct resource *__request(const char *call, const char *space, resource_size_t start,
                           resource_size_t size, const char *name) {
  if (__k_may_fail((__value)call)) return NULL;
  if (!__k_claim_resource((__value)call, __region(space, start, size))) return NULL;
  struct resource *region = __make(struct resource, __region(space, start, size), false);
  __poke(region->start, start);
  __poke(region->end, start + size - 1);
  __poke(region->name, name);
  __k_keep_name(name, __format("%s region", space), start, size);
  return region;
}

void __release_range(const char *call, const char *space, resource_size_t start, resource_size_t size) {
  if (!__k_release_resource((__value)call, __region(space, start, size)))
    __misuse("releases %s, which it has not requested", __region(space, start, size));
  __k_drop_name(__format("%s region", space), start, size);
}

#define request_region(start, size, name) __request("request_region", "port", start, size, name)
#define request_mem_region(start, size, name) \
  __request("request_mem_region", "memory", start, size, name)
#define release_region(start, size) __release_range("release_region", "port", start, size)
#define release_mem_region(start, size) __release_range("release_mem_region", "memory", start, size)

void *ioremap(resource_size_t start, unsigned long size) {
  return __may_fail("ioremap") || !size ? NULL : (void *)__k_map_registers(start, size);
}

#define ioremap_nocache ioremap
#define ioremap_uc ioremap
#define ioremap_wc ioremap
#define ioremap_cache ioremap

void iounmap(const volatile void *registers) {
  if (!registers) return;
  __may_block("iounmap");
  __k_unmap_registers(registers);
}

// The ioread family also takes a port, which these cookies stand for.
#define __PORT_COOKIE 0x10000ul
void *ioport_map(unsigned long port, unsigned count) { return (void *)(__PORT_COOKIE + port); }
void ioport_unmap(void *cookie) {}

void __reach_register(const volatile void *where, size_t size, bool write) {
  if ((unsigned long)where - __PORT_COOKIE >= __PORT_COOKIE) __k_access_register(where, size, write);
}

#define __read_register(where, size) \
  (__reach_register((void *)(where), size, false), __random(1ul << 8 * (size)))
#define __write_register(value, where, size) \
  ((void)(value), __reach_register((void *)(where), size, true))

#define inb(port) ((void)(port), __random(1ul << 8))
#define inb_p inb
#define outb(value, port) ((void)(value), (void)(port))
#define outb_p outb
#define readb(where) __read_register(where, 1)
#define readb_relaxed readb
#define __raw_readb readb
#define ioread8 readb
#define writeb(value, where) __write_register(value, where, 1)
#define writeb_relaxed writeb
#define __raw_writeb writeb
#define iowrite8 writeb

#define inw(port) ((void)(port), __random(1ul << 16))
#define inw_p inw
#define outw(value, port) ((void)(value), (void)(port))
#define outw_p outw
#define readw(where) __read_register(where, 2)
#define readw_relaxed readw
#define __raw_readw readw
#define ioread16 readw
#define writew(value, where) __write_register(value, where, 2)
#define writew_relaxed writew
#define __raw_writew writew
#define iowrite16 writew

#define inl(port) ((void)(port), __random(1ul << 32))
#define inl_p inl
#define outl(value, port) ((void)(value), (void)(port))
#define outl_p outl
#define readl(where) __read_register(where, 4)
#define readl_relaxed readl
#define __raw_readl readl
#define ioread32 readl
#define writel(value, where) __write_register(value, where, 4)
#define writel_relaxed writel
#define __raw_writel writel
#define iowrite32 writel
