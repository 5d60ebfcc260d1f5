import type { Parts } from './modules.js';

/** A module with one misc device that has these operations. */
export const misc = (top: string, operations: string): Parts => ({
  top: `${top}
    const struct file_operations operations = { .owner = THIS_MODULE, ${operations} };
    struct miscdevice device = { MISC_DYNAMIC_MINOR, "test", &operations };`,
  init: 'if (misc_register(&device)) return -ENOMEM;',
  exit: 'misc_deregister(&device);',
});
