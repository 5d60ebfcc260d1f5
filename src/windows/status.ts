/** An NTSTATUS is a signed 32-bit number. */

export const STATUS_SUCCESS = 0;
export const STATUS_WAIT_0 = 0;
export const STATUS_TIMEOUT = 0x102;
export const STATUS_PENDING = 0x103;
export const STATUS_UNSUCCESSFUL = 0xc0000001 | 0;
export const STATUS_INVALID_PARAMETER = 0xc000000d | 0;
export const STATUS_INVALID_DEVICE_REQUEST = 0xc0000010 | 0;
export const STATUS_INSUFFICIENT_RESOURCES = 0xc000009a | 0;

export const NT_SUCCESS = (status: number): boolean => (status | 0) >= 0;
