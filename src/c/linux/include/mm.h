/* Mapping a driver's memory into a process, which then neither reads nor writes it. */

typedef unsigned long pgprot_t, pgoff_t, vm_flags_t;
typedef unsigned vm_fault_t;

enum {
  VM_READ = 1,
  VM_WRITE,
  VM_EXEC = 4,
  VM_SHARED = 8,
  VM_MAYWRITE = 0x20,
  VM_PFNMAP = 0x400,
  VM_LOCKED = 0x2000,
  VM_IO = 0x4000,
  VM_DONTCOPY = 0x20000,
  VM_DONTEXPAND = 0x40000,
  VM_RESERVED = 0x80000,
  VM_DONTDUMP = 0x4000000
};

enum { VM_FAULT_OOM = 1, VM_FAULT_SIGBUS, VM_FAULT_NOPAGE = 0x100 };

struct vm_area_struct {
  unsigned long vm_start, vm_end, vm_pgoff;
  vm_flags_t vm_flags;
  pgprot_t vm_page_prot;
  const struct vm_operations_struct *vm_ops;
  struct file *vm_file;
  void *vm_private_data;
};

struct vm_fault {
  struct vm_area_struct *vma;
  pgoff_t pgoff;
  unsigned long address;
  struct page *page;
};

// `open` is for a mapping that is split or inherited, which no process here does.
struct vm_operations_struct {
  void (*open)(struct vm_area_struct *);
  void (*close)(struct vm_area_struct *);
  vm_fault_t (*fault)();
};

#define pgprot_noncached(protection) (protection)
#define pgprot_writecombine(protection) (protection)
void vm_flags_set(struct vm_area_struct *area, vm_flags_t flags) { area->vm_flags |= flags; }
void vm_flags_clear(struct vm_area_struct *area, vm_flags_t flags) { area->vm_flags &= ~flags; }
unsigned long vma_pages(struct vm_area_struct *area) { return (area->vm_end - area->vm_start) / PAGE_SIZE; }

// A physical address is the same number as the virtual one.
phys_addr_t virt_to_phys(const volatile void *address) { return (phys_addr_t)address; }
#define __pa(address) virt_to_phys((void *)(address))

int remap_pfn_range(struct vm_area_struct *area, unsigned long at, unsigned long frame,
                    unsigned long size, pgprot_t protection) {
  vm_flags_set(area, VM_IO | VM_PFNMAP | VM_DONTEXPAND | VM_DONTDUMP);
  return __may_fail("remap_pfn_range") ? -ENOMEM : 0;
}

#define io_remap_pfn_range remap_pfn_range

int remap_vmalloc_range(struct vm_area_struct *area, void *memory, unsigned long page) {
  (void)__k_inspect(memory, 1);
  return __may_fail("remap_vmalloc_range") ? -ENOMEM : 0;
}

#define __MAPPED_AT 0x7f0000000000ul

// Maps one page, takes the fault on it and unmaps it.
void __mmap(struct __session *s) {
  const struct file_operations *operations = s->file.f_op;
  if (!operations->mmap || !__begin(s)) return;
  struct vm_area_struct area = { __MAPPED_AT, __MAPPED_AT + PAGE_SIZE, 0,
                                 VM_READ | VM_WRITE | VM_SHARED, .vm_file = &s->file };
  if (operations->get_unmapped_area) operations->get_unmapped_area(&s->file, 0, PAGE_SIZE, 0, 0);
  int error = operations->mmap(&s->file, &area);
  __finish(s);
  __k_assume(__text("a process does not read or write what it has mapped"));
  if (error || !area.vm_ops) return;
  struct vm_fault fault = { &area, 0, __MAPPED_AT };
#ifdef __LINUX_2_6_31
  if (area.vm_ops->fault) area.vm_ops->fault(&area, &fault);
#else
  if (area.vm_ops->fault) area.vm_ops->fault(&fault);
#endif
  __k_return_to_user();
  if (area.vm_ops->close) area.vm_ops->close(&area);
}
