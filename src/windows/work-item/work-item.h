/* Work items, of the I/O manager and of the executive. */

typedef struct _IO_WORKITEM { LONGLONG __opaque[1]; } IO_WORKITEM, *PIO_WORKITEM, *PRIO_WORKITEM;

typedef struct _WORK_QUEUE_ITEM {
  LONGLONG __opaque[4];
} WORK_QUEUE_ITEM, *PWORK_QUEUE_ITEM, *PRWORK_QUEUE_ITEM;

typedef int WORK_QUEUE_TYPE;
typedef void IO_WORKITEM_ROUTINE(struct _DEVICE_OBJECT *, PVOID);
typedef IO_WORKITEM_ROUTINE *PIO_WORKITEM_ROUTINE;
typedef void IO_WORKITEM_ROUTINE_EX(PVOID, PVOID, PIO_WORKITEM);
typedef IO_WORKITEM_ROUTINE_EX *PIO_WORKITEM_ROUTINE_EX;
typedef void WORKER_THREAD_ROUTINE(PVOID);
typedef WORKER_THREAD_ROUTINE *PWORKER_THREAD_ROUTINE;
#define IoAllocateWorkItem(device) \
  ((PIO_WORKITEM)__k_IoAllocateWorkItem((PDEVICE_OBJECT)(device), __layout()))
#define IoSizeofWorkItem() ((ULONG)sizeof(IO_WORKITEM))

void IoInitializeWorkItem(PVOID device, PIO_WORKITEM item) {
  __k_IoInitializeWorkItem(device, item);
  __k_embed_work_item(item);
}

void IoFreeWorkItem(PIO_WORKITEM);
void IoUninitializeWorkItem(PIO_WORKITEM);
void IoQueueWorkItem(PIO_WORKITEM, PIO_WORKITEM_ROUTINE, WORK_QUEUE_TYPE, PVOID);
void IoQueueWorkItemEx(PIO_WORKITEM, PIO_WORKITEM_ROUTINE_EX, WORK_QUEUE_TYPE, PVOID);
void ExInitializeWorkItem(PWORK_QUEUE_ITEM, PWORKER_THREAD_ROUTINE, PVOID);
void ExQueueWorkItem(PWORK_QUEUE_ITEM, WORK_QUEUE_TYPE);
