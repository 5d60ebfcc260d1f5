/* Debugging output, assertions and bug checks. */

#define DbgPrint(format, ...) \
  ((ULONG)__k_DbgPrint((__log)__format((PCSTR)__k_printable(format), ##__VA_ARGS__)))
#define DbgPrintEx(component, level, ...) DbgPrint(__VA_ARGS__)
#define KdPrint(arguments) ((void)DbgPrint arguments)
#define KdPrintEx(arguments) ((void)DbgPrintEx arguments)

enum {
  DPFLTR_ERROR_LEVEL,
  DPFLTR_WARNING_LEVEL,
  DPFLTR_TRACE_LEVEL,
  DPFLTR_INFO_LEVEL,
  DPFLTR_IHVDRIVER_ID = 77,
  DPFLTR_DEFAULT_ID = 101
};

#define __assert(test, what) ((test) ? (void)0 : (void)__k_assertion_failed(__text(what)))
#define ASSERT(test) __assert(test, "ASSERT(" #test ")")
#define NT_ASSERT(test) __assert(test, "NT_ASSERT(" #test ")")
#define NT_VERIFY(test) ((test) ? TRUE : (__assert(FALSE, "NT_VERIFY(" #test ")"), FALSE))
#define ASSERTMSG(message, test) __assert(test, "ASSERTMSG(" #test ")")
#define NT_ASSERTMSG(message, test) __assert(test, "NT_ASSERTMSG(" #test ")")
#define KeBugCheckEx(code, ...) \
  ((void)__k_fail(__text("assertion"), __format("calls for bug check 0x%X", code)))
#define KeBugCheck KeBugCheckEx

#define DbgBreakPoint() \
  ((void)__k_assume(__text("a debugger is attached, and goes on after each breakpoint")))
#define KdBreakPoint DbgBreakPoint
#define __debugbreak DbgBreakPoint

// Nothing in the model raises an exception.
#define EXCEPTION_EXECUTE_HANDLER 1
#define EXCEPTION_CONTINUE_SEARCH 0
#define GetExceptionCode() STATUS_ACCESS_VIOLATION
