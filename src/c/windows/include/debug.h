/* Debugging output, assertions and bug checks. */

#define DbgPrint(...) ((ULONG)__k_DbgPrint((__log)__format(__VA_ARGS__)))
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
#define ASSERTMSG(message, test) __assert(test, "ASSERTMSG(" #test ")")
#define NT_ASSERTMSG(message, test) __assert(test, "NT_ASSERTMSG(" #test ")")
#define KeBugCheckEx(code, ...) \
  ((void)__k_fail(__text("assertion"), __format("calls for bug check 0x%X", code)))
#define KeBugCheck KeBugCheckEx

// As if a debugger were attached, and told to go on.
#define DbgBreakPoint() ((void)0)
#define KdBreakPoint() ((void)0)
#define __debugbreak() ((void)0)
