import { check, type CheckOptions, type CheckResult } from 'bottomhalf';
import { compileC } from '../../src/c/index.js';

/** The bodies of a driver's routines. It has a device if it has any dispatch routine. */
export interface Parts {
  readonly globals?: string;
  readonly entry?: string;
  readonly unload?: string;
  /** Each of these is queued by DriverEntry, unless a part names `Dpc` or `Work` itself. */
  readonly dpc?: string;
  readonly work?: string;
  /** By major function, such as `READ`. A routine that falls off its end completes its IRP. */
  readonly on?: Readonly<Record<string, string>>;
  /** The device's flags. */
  readonly flags?: string;
  readonly user?: string[];
  readonly options?: CheckOptions;
}

function source({
  globals = '',
  entry = '',
  unload = '',
  dpc,
  work,
  on,
  flags = 'DO_BUFFERED_IO',
}: Parts): string {
  const routines = Object.entries(on ? { CREATE: '', ...on } : {});
  const all = [entry, ...routines.flat()].join();
  return `#include <ntddk.h>
    PDEVICE_OBJECT Device; KDPC Dpc; PIO_WORKITEM Item; KSPIN_LOCK Lock; KIRQL Irql;
    UNICODE_STRING Name = RTL_CONSTANT_STRING(L"\\\\Device\\\\Test");
    NTSTATUS Done(PIRP irp) { IoCompleteRequest(irp, 0); return STATUS_SUCCESS; }
    #define WAIT(object, mode, timeout) KeWaitForSingleObject(object, Executive, mode, FALSE, timeout)
    ${globals}
    VOID Deferred(PKDPC dpc, PVOID context, PIRP irp, PVOID second) { ${dpc ?? ''} }
    VOID Work(PDEVICE_OBJECT device, PVOID context) { IoFreeWorkItem(Item); ${work ?? ''} }
    ${routines.map(([major, body]) => `NTSTATUS On${major}(PDEVICE_OBJECT device, PIRP irp) { PIO_STACK_LOCATION stack = IoGetCurrentIrpStackLocation(irp); ${body} return Done(irp); }`).join('\n')}
    VOID Unload(PDRIVER_OBJECT driver) { ${unload} if (Device) IoDeleteDevice(Device); }
    NTSTATUS DriverEntry(PDRIVER_OBJECT driver, PUNICODE_STRING path) {
      driver->DriverUnload = Unload;
      ${on || work ? `if (IoCreateDevice(driver, 0, &Name, 0, 0, FALSE, &Device) < 0) return STATUS_UNSUCCESSFUL; Device->Flags |= ${flags};` : ''}
      ${routines.map(([major]) => `driver->MajorFunction[IRP_MJ_${major}] = On${major};`).join('\n')}
      ${dpc ? 'KeInitializeDpc(&Dpc, (PKDEFERRED_ROUTINE)Deferred, NULL);' : ''}
      ${entry}
      ${dpc && !all.includes('&Dpc') ? 'KeInsertQueueDpc(&Dpc, NULL, NULL);' : ''}
      ${work && !all.includes('Work,') ? 'IoQueueWorkItem(Item = IoAllocateWorkItem(Device), Work, DelayedWorkQueue, NULL);' : ''}
      return STATUS_SUCCESS;
    }`;
}

export const checked = async (parts: Parts): Promise<CheckResult> =>
  check(await compileC(source(parts), 'driver.c', { user: parts.user }), parts.options);

/** The first violation, as `kind: message`; or else the verdict. */
export async function verdictOn(parts: Parts): Promise<string> {
  const { verdict, violations } = await checked(parts);
  return violations.map(({ kind, message }) => `${kind}: ${message}`).join('\n') || verdict;
}

export type Probe = [title: string, driver: Parts, expected: RegExp];
