/* Reference counts: refcount_t and struct kref. */

typedef struct refcount_struct { atomic_t refs; } refcount_t;
#define REFCOUNT_INIT(count) { { (count) } }

enum refcount_saturation_type {
  REFCOUNT_ADD_NOT_ZERO_OVF,
  REFCOUNT_ADD_OVF,
  REFCOUNT_ADD_UAF,
  REFCOUNT_SUB_UAF,
  REFCOUNT_DEC_LEAK
};

void refcount_warn_saturate(refcount_t *r, enum refcount_saturation_type why) {
  if (why == REFCOUNT_ADD_UAF)
    __k_fail(__text("use-after-free"), __text("takes a reference when the count is zero"));
  if (why == REFCOUNT_SUB_UAF)
    __k_fail(__text("use-after-free"), __text("drops a reference that nobody holds"));
  if (why == REFCOUNT_DEC_LEAK)
    __k_fail(__text("api-misuse"), __text("drops the last reference without releasing the object"));
  __k_fail(__text("api-misuse"), __text("overflows a reference count"));
}

void refcount_set(refcount_t *r, int count) { atomic_set(&r->refs, count); }
unsigned refcount_read(const refcount_t *r) { return atomic_read(&r->refs); }

void refcount_add(int count, refcount_t *r) {
  if (atomic_fetch_add(count, &r->refs) <= 0) refcount_warn_saturate(r, REFCOUNT_ADD_UAF);
}

void refcount_inc(refcount_t *r) { refcount_add(1, r); }

bool refcount_add_not_zero(int count, refcount_t *r) {
  return atomic_add_unless(&r->refs, count, 0);
}

bool refcount_inc_not_zero(refcount_t *r) { return refcount_add_not_zero(1, r); }

bool refcount_sub_and_test(int count, refcount_t *r) {
  int left = atomic_sub_return(count, &r->refs);
  if (left < 0) refcount_warn_saturate(r, REFCOUNT_SUB_UAF);
  return left == 0;
}

bool refcount_dec_and_test(refcount_t *r) { return refcount_sub_and_test(1, r); }

void refcount_dec(refcount_t *r) {
  if (refcount_dec_and_test(r)) refcount_warn_saturate(r, REFCOUNT_DEC_LEAK);
}

bool refcount_dec_if_one(refcount_t *r) { return atomic_cmpxchg(&r->refs, 1, 0) == 1; }
bool refcount_dec_not_one(refcount_t *r) { return atomic_add_unless(&r->refs, -1, 1); }

bool refcount_dec_and_lock(refcount_t *r, spinlock_t *lock) {
  return atomic_dec_and_lock(&r->refs, lock);
}

bool refcount_dec_and_mutex_lock(refcount_t *r, struct mutex *lock) {
  if (refcount_dec_not_one(r)) return false;
  mutex_lock(lock);
  if (refcount_dec_and_test(r)) return true;
  mutex_unlock(lock);
  return false;
}

struct kref { refcount_t refcount; };
#define KREF_INIT(count) { REFCOUNT_INIT(count) }
void kref_init(struct kref *);
unsigned kref_read(const struct kref *);
void kref_get(struct kref *);
int kref_get_unless_zero(struct kref *);

int kref_put(struct kref *ref, void (*release)(struct kref *)) {
  return __k_kref_put(ref) && (release(ref), 1);
}

int kref_put_lock(struct kref *ref, void (*release)(struct kref *), spinlock_t *lock) {
  return refcount_dec_and_lock(&ref->refcount, lock) && (release(ref), 1);
}

int kref_put_mutex(struct kref *ref, void (*release)(struct kref *), struct mutex *lock) {
  return refcount_dec_and_mutex_lock(&ref->refcount, lock) && (release(ref), 1);
}
