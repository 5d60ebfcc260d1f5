/* Doubly linked lists, plain and interlocked. */

typedef struct _LIST_ENTRY { struct _LIST_ENTRY *Flink, *Blink; } LIST_ENTRY, *PLIST_ENTRY;
void InitializeListHead(PLIST_ENTRY);
BOOLEAN IsListEmpty(PLIST_ENTRY);
BOOLEAN RemoveEntryList(PLIST_ENTRY);
void InsertHeadList(PLIST_ENTRY, PLIST_ENTRY);
PLIST_ENTRY RemoveHeadList(PLIST_ENTRY);
void InsertTailList(PLIST_ENTRY, PLIST_ENTRY);
PLIST_ENTRY RemoveTailList(PLIST_ENTRY);

// These lock out ISRs as well, so they can be called at any IRQL.
PLIST_ENTRY ExInterlockedInsertHeadList(PLIST_ENTRY head, PLIST_ENTRY entry, PKSPIN_LOCK lock) {
  KIRQL irql = __k_KeRaiseIrql(HIGH_LEVEL);
  KeAcquireSpinLockAtDpcLevel(lock);
  PLIST_ENTRY found = head->Flink;
  InsertHeadList(head, entry);
  KeReleaseSpinLockFromDpcLevel(lock);
  KeLowerIrql(irql);
  return found == head ? NULL : found;
}

PLIST_ENTRY ExInterlockedInsertTailList(PLIST_ENTRY head, PLIST_ENTRY entry, PKSPIN_LOCK lock) {
  KIRQL irql = __k_KeRaiseIrql(HIGH_LEVEL);
  KeAcquireSpinLockAtDpcLevel(lock);
  PLIST_ENTRY found = head->Blink;
  InsertTailList(head, entry);
  KeReleaseSpinLockFromDpcLevel(lock);
  KeLowerIrql(irql);
  return found == head ? NULL : found;
}

PLIST_ENTRY ExInterlockedRemoveHeadList(PLIST_ENTRY head, PKSPIN_LOCK lock) {
  KIRQL irql = __k_KeRaiseIrql(HIGH_LEVEL);
  KeAcquireSpinLockAtDpcLevel(lock);
  PLIST_ENTRY found = head->Flink;
  if (found != head) RemoveEntryList(found);
  KeReleaseSpinLockFromDpcLevel(lock);
  KeLowerIrql(irql);
  return found == head ? NULL : found;
}
