/* System threads, processes, handles and object references. */

typedef void *PKTHREAD, *PRKTHREAD;
typedef void *PETHREAD, *PRETHREAD;
typedef void *PEPROCESS, *POBJECT_TYPE, *POBJECT_HANDLE_INFORMATION, *PCLIENT_ID;
POBJECT_TYPE __thread_type;
POBJECT_TYPE *PsThreadType = &__thread_type;
typedef void KSTART_ROUTINE(PVOID);
typedef KSTART_ROUTINE *PKSTART_ROUTINE;
typedef struct _OBJECT_ATTRIBUTES { ULONG Attributes; } OBJECT_ATTRIBUTES, *POBJECT_ATTRIBUTES;
#define InitializeObjectAttributes(object, name, attributes, root, security) \
  ((void)((object)->Attributes = (attributes)))
#define OBJ_CASE_INSENSITIVE 0x40
#define OBJ_KERNEL_HANDLE 0x200
#define SYNCHRONIZE 0x100000
#define THREAD_ALL_ACCESS 0x1fffff
#define GENERIC_ALL 0x10000000

NTSTATUS PsCreateSystemThread(PHANDLE handle, ULONG access, POBJECT_ATTRIBUTES attributes,
                              HANDLE process, PCLIENT_ID client, PKSTART_ROUTINE routine,
                              PVOID context) {
  if (process || client)
    __k_unmodelled(__text("PsCreateSystemThread() with a process handle or a client id"));
  ULONG flags = attributes ? __k_peek(&attributes->Attributes, sizeof(ULONG)) : 0;
  LONGLONG made = __k_PsCreateSystemThread(routine, context, __required(handle));
  if (made > 0 && !(flags & OBJ_KERNEL_HANDLE)) __k_confine_handle(made);
  return __status_of(made);
}

NTSTATUS PsTerminateSystemThread(NTSTATUS);

NTSTATUS ObReferenceObjectByHandle(HANDLE handle, ACCESS_MASK access, POBJECT_TYPE type,
                                   KPROCESSOR_MODE mode, PVOID *object,
                                   POBJECT_HANDLE_INFORMATION information) {
  if (mode == KernelMode) __k_check_kernel_handle(handle);
  *object = (PVOID)__k_ObReferenceObjectByHandle(handle);
  return STATUS_SUCCESS;
}

void ObReferenceObject(PVOID);
void ObDereferenceObject(PVOID);
NTSTATUS ZwClose(HANDLE);
PKTHREAD KeGetCurrentThread(void);
#define PsGetCurrentThread KeGetCurrentThread

enum { LOW_PRIORITY, LOW_REALTIME_PRIORITY = 16, HIGH_PRIORITY = 31 };

KPRIORITY KeSetPriorityThread(PKTHREAD thread, KPRIORITY priority) {
  __k_KeSetPriorityThread(thread);
  return 8;
}

HANDLE PsGetCurrentProcessId(void);
HANDLE PsGetCurrentThreadId(void);

// A process object is its id in disguise.
#define __FIRST_PROCESS 0x10000
#define PsGetCurrentProcess() ((PEPROCESS)(__FIRST_PROCESS + __k_PsGetCurrentProcessId()))
#define IoGetCurrentProcess PsGetCurrentProcess
HANDLE PsGetProcessId(PEPROCESS process) { return (HANDLE)((ULONG_PTR)process - __FIRST_PROCESS); }

PCHAR PsGetProcessImageFileName(PEPROCESS process) {
  return (PCHAR)__k_string_of(__ask("process_name", PsGetProcessId(process)));
}
