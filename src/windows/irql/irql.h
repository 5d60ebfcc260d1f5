/* Raising and lowering the IRQL, and asking about processors. */

KIRQL KeGetCurrentIrql(void);
void KeLowerIrql(KIRQL);
#define KeRaiseIrql(irql, old) ((void)(*(old) = __k_KeRaiseIrql((KIRQL)(irql))))
#define KeRaiseIrqlToDpcLevel() ((KIRQL)__k_KeRaiseIrql(DISPATCH_LEVEL))
#define PAGED_CODE() __k_PAGED_CODE();

ULONG KeGetCurrentProcessorNumber(void);
#define KeNumberProcessors ((CCHAR)__k_cpus())
#define __ALL_PROCESSORS ((KAFFINITY)((1ull << __k_cpus()) - 1))

// For a function of the headers that has an IRQL rule.
#define __up_to(irql, name) ((void)__k_check_irql(__text(#name), irql))

KAFFINITY KeQueryActiveProcessors(void) {
  __up_to(APC_LEVEL, KeQueryActiveProcessors);
  return __ALL_PROCESSORS;
}

ULONG KeQueryActiveProcessorCount(PKAFFINITY set) {
  if (set) *set = __ALL_PROCESSORS;
  return __k_cpus();
}
