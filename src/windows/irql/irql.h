/* Raising and lowering the IRQL, and asking about processors. */

KIRQL KeGetCurrentIrql(void);
void KeLowerIrql(KIRQL);
#define KeRaiseIrql(irql, old) ((void)(*(old) = __k_KeRaiseIrql((KIRQL)(irql))))
#define KeRaiseIrqlToDpcLevel() ((KIRQL)__k_KeRaiseIrql(DISPATCH_LEVEL))
#define PAGED_CODE() __k_PAGED_CODE();

ULONG KeGetCurrentProcessorNumber(void);
#define KeNumberProcessors ((CCHAR)__k_cpus())
#define KeQueryActiveProcessors() ((KAFFINITY)((1ull << __k_cpus()) - 1))

ULONG KeQueryActiveProcessorCount(PKAFFINITY set) {
  if (set) *set = KeQueryActiveProcessors();
  return __k_cpus();
}
