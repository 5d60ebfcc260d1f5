/* Marked accesses and memory barriers. */

#define READ_ONCE(object) __once(object)
#define WRITE_ONCE(object, value) ((void)(__once(object) = (value)))
#define ACCESS_ONCE(object) __once(object)
#define data_race(...) __data_race((__VA_ARGS__))
#define smp_load_acquire(pointer) __once(*(pointer))
#define smp_store_release(pointer, value) WRITE_ONCE(*(pointer), value)
#define smp_store_mb(object, value) WRITE_ONCE(object, value)

// Memory is sequentially consistent, so there is nothing for a barrier to do.
#define barrier() ((void)0)
#define mb() ((void)0)
#define rmb() ((void)0)
#define wmb() ((void)0)
#define smp_mb() ((void)0)
#define smp_rmb() ((void)0)
#define smp_wmb() ((void)0)
#define smp_mb__before_atomic() ((void)0)
#define smp_mb__after_atomic() ((void)0)
#define smp_mb__before_clear_bit() ((void)0)
#define smp_mb__after_clear_bit() ((void)0)
