/* RCU readers. */

// With no grace periods in the model, a reader is just a section that may not sleep.
void rcu_read_lock(void) { preempt_disable(); }
void rcu_read_unlock(void) { preempt_enable(); }
