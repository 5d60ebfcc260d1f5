/* Deferred procedure calls. */

typedef struct _KDPC { LONGLONG __opaque[8]; } KDPC, *PKDPC, *PRKDPC;
typedef void KDEFERRED_ROUTINE(PKDPC, PVOID, PVOID, PVOID);
typedef KDEFERRED_ROUTINE *PKDEFERRED_ROUTINE;
typedef int KDPC_IMPORTANCE;

void KeInitializeDpc(PKDPC, PKDEFERRED_ROUTINE, PVOID);
BOOLEAN KeInsertQueueDpc(PKDPC, PVOID, PVOID);
BOOLEAN KeRemoveQueueDpc(PKDPC);
void KeSetImportanceDpc(PKDPC, KDPC_IMPORTANCE);
void KeSetTargetProcessorDpc(PKDPC, CCHAR);
void KeFlushQueuedDpcs(void);
