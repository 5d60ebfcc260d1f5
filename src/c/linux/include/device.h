/* Device classes and their nodes. */

// Classes and their nodes only make names under /dev.
struct class { void *devnode, *dev_uevent; };
struct device { long __opaque; };
struct class __class;
struct device __device;
struct class *class_create() { return &__class; }
struct device *device_create() { return &__device; }
void class_destroy() {}
void class_unregister() {}
void device_destroy() {}
