/* Events. */

typedef struct _KEVENT { LONGLONG __opaque[3]; } KEVENT, *PKEVENT, *PRKEVENT;
typedef int EVENT_TYPE;

enum {
  IO_NO_INCREMENT,
  EVENT_INCREMENT,
  SEMAPHORE_INCREMENT = 1,
  IO_DISK_INCREMENT = 1,
  IO_SERIAL_INCREMENT
};

void KeInitializeEvent(PKEVENT, EVENT_TYPE, BOOLEAN);

LONG KeSetEvent(PKEVENT event, KPRIORITY boost, BOOLEAN wait) {
  return wait ? __k_KeSetEvent(event, (_Bool)1) : __k_KeSetEvent(event);
}

LONG KePulseEvent(PKEVENT event, KPRIORITY boost, BOOLEAN wait) {
  return wait ? __k_KePulseEvent(event, (_Bool)1) : __k_KePulseEvent(event);
}

LONG KeResetEvent(PKEVENT);
LONG KeReadStateEvent(PKEVENT);
void KeClearEvent(PKEVENT);
